package dev.statewire.build;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class CorePomTest {
    private static final Pattern ARTIFACT = Pattern.compile("<artifactId>(.+)</artifactId>\\s*<version>(.+)</version>");

    private static List<String> artifacts(String pom) throws IOException {
        return ARTIFACT.matcher(Files.readString(Path.of(pom)))
                .results()
                .map(found -> found.group(1) + "-" + found.group(2))
                .toList();
    }

    @Test
    void namesTheVersionsThatTheBuildUses() throws IOException {
        List<String> core = artifacts("src/main/core/pom.xml");
        assertThat(core.get(0)).isEqualTo(artifacts("pom.xml").get(0).replace("statewire", "statewire-core"));
        assertThat(core.subList(1, core.size()))
                .isNotEmpty()
                .allSatisfy(
                        jar -> assertThat(System.getProperty("java.class.path")).contains(jar + ".jar"));
    }
}
