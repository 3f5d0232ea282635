package dev.statewire.endpoint;

import dev.statewire.javascript.Node;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TypeScriptSuite {
    @Test
    void theCompilerTakesRightUsesOfAnEndpointAndRefusesWrongOnes(@TempDir Path project)
            throws IOException, InterruptedException {
        Path installed = project.resolve("node_modules/statewire");
        Files.createDirectories(installed.resolve("types"));
        for (String file : List.of("package.json", "types/statewire.d.ts")) {
            Files.copy(Path.of("src/main/js", file), installed.resolve(file));
        }
        Files.writeString(project.resolve("table.d.ts"), TypeScript.of(TypeScriptTest.TABLE));
        Files.writeString(project.resolve("spectate.d.ts"), TypeScript.of(TypeScriptTest.SPECTATE));
        Files.writeString(project.resolve("hunt.d.ts"), TypeScript.of(TypeScriptTest.HUNT));
        Path use = Files.copy(Path.of("src/test/js/live/typed-use.ts"), project.resolve("use.mts"));

        Node.run(
                Map.of(),
                "src/main/js/node_modules/typescript/bin/tsc",
                "--strict",
                "--noEmit",
                "--module",
                "nodenext",
                use.toString());
    }
}
