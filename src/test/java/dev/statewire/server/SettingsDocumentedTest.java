package dev.statewire.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.smallrye.config.ConfigMapping;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class SettingsDocumentedTest {
    /** Those in the first column; a name that starts with a dot continues the one before it. */
    private static List<String> documented() throws IOException {
        List<String> names = new ArrayList<>();
        for (String row : Files.readAllLines(Path.of("docs/configuration.md"))) {
            String first = row.startsWith("| `") ? row.substring(0, row.indexOf('|', 1)) : "";
            Pattern.compile("`(.+?)`")
                    .matcher(first)
                    .results()
                    .map(found -> found.group(1))
                    .forEach(name -> names.add(
                            name.startsWith(".")
                                    ? names.get(names.size() - 1).replaceFirst("\\.[^.]+$", name)
                                    : name.replace("ENDPOINT", "*")));
        }
        return names.stream().filter(name -> name.startsWith("statewire.")).toList();
    }

    @Test
    void theManualListsEverySettingAndNoOther() throws IOException {
        assertThat(documented())
                .containsExactlyInAnyOrderElementsOf(MisspeltSettings.settings()
                        .map(name -> name.replace("[*]", ""))
                        .distinct()
                        .toList());
    }

    @Test
    void noGroupOfSettingsIsLeftOut() {
        assertThat(new ClassFileImporter()
                        .importPath("target/classes").stream()
                                .filter(type -> type.isAnnotatedWith(ConfigMapping.class)))
                .isNotEmpty()
                .allSatisfy(type -> assertThat(MisspeltSettings.settings().toList())
                        .anyMatch(name -> name.startsWith(
                                type.getAnnotationOfType(ConfigMapping.class).prefix() + ".")));
    }
}
