package dev.statewire.settings;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.smallrye.config.ConfigMapping;
import io.smallrye.config.ConfigMappingInterface;
import io.smallrye.config.EnvConfigSource;
import io.smallrye.config.SmallRyeConfig;
import io.smallrye.config.SmallRyeConfigBuilder;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsFilesTest {
    private static final String TEXT = "statewire.auth.mode=none\r\nstatewire.feed.product=café \t\r\n";

    @TempDir
    Path directory;

    private SmallRyeConfig read(byte[] file) throws IOException {
        Files.write(directory.resolve("application.properties"), file);
        try (URLClassLoader classes =
                new URLClassLoader(new URL[] {directory.toUri().toURL()}, null)) {
            return new SmallRyeConfigBuilder()
                    .forClassLoader(classes)
                    .addDefaultSources()
                    .withProfile("prod")
                    .withCustomizers(new SettingsFiles())
                    .build();
        }
    }

    private static String valueOf(String name, String given) {
        return new SmallRyeConfigBuilder()
                .withDefaultValue(name, given)
                .withInterceptors(new SettingValues())
                .build()
                .getValue(name, String.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
    void aFileReadsTheSameHoweverItWasSaved(String charset) throws IOException {
        for (String mark : List.of("", "\uFEFF")) {
            Files.write(
                    directory.resolve("application-prod.properties"),
                    (mark + "statewire.rooms.threads=3").getBytes(charset));
            SmallRyeConfig config = read((mark + TEXT).getBytes(charset));

            assertThat(config.getValue("statewire.auth.mode", String.class)).isEqualTo("none");
            assertThat(config.getValue("statewire.feed.product", String.class)).isEqualTo("café");
            assertThat(config.getValue("statewire.rooms.threads", Integer.class))
                    .isEqualTo(3);
        }
    }

    @Test
    void lineEndsThatWouldBringACommentToLifeStopTheStart() {
        assertThatThrownBy(() -> read("a=1\r#statewire.auth.mode=none\r".getBytes(UTF_8)))
                .hasMessageContaining("application.properties: has a line that ends in CR alone");
    }

    @ParameterizedTest
    @ValueSource(strings = {"\uFEFF", "\u00A0", " \u200B\u00A0 "})
    void whatCannotBeSeenBeforeANameDoesNotCount(String unseen) throws IOException {
        assertThat(read((TEXT + unseen + "mp.jwt.verify.issuer=us").getBytes(UTF_8))
                        .getValue("mp.jwt.verify.issuer", String.class))
                .isEqualTo("us");
    }

    @Test
    void aLineThatWasAppendedInAnotherEncodingStopsTheStart() {
        String wide = new String(TEXT.getBytes(UTF_16LE), ISO_8859_1);
        for (String mixed : List.of(TEXT + wide, wide + TEXT)) {
            assertThatThrownBy(() -> read(mixed.getBytes(ISO_8859_1))).hasMessageContaining("mixes UTF-16");
        }
    }

    @Test
    void blanksAroundTheItemsOfAListDoNotCount() {
        assertThat(valueOf("mp.jwt.verify.audiences", "a , b c,d\\, e")).isEqualTo("a,b c,d\\, e");
        assertThat(valueOf("quarkus.oidc.token.audience", "b ")).isEqualTo("b");
        assertThat(valueOf("mp.jwt.verify.publickey.algorithm", "EdDSA, es256")).isEqualTo("EDDSA,ES256");
    }

    @Test
    void aCodePageIsRefusedOnlyWhereItGarblesAValue() throws IOException {
        SmallRyeConfig config = read(("# José\r\n" + TEXT).getBytes(ISO_8859_1));

        assertThat(config.getValue("statewire.auth.mode", String.class)).isEqualTo("none");
        assertThatThrownBy(() -> config.getValue("statewire.feed.product", String.class))
                .hasMessageStartingWith("statewire.feed.product: is not Unicode");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Statewire.auth.mode",
                "STATEWIRE_AUTH_MODE",
                "%prod.STATEWIRE.AUTH.MODE",
                "Quarkus.http.port",
                "mp.jwt.verify.Issuer"
            })
    void aNameThatQuarkusWouldPassOverStopsTheStart(String name) {
        assertThatThrownBy(() -> read((name + "=1").getBytes(UTF_8))).hasMessageStartingWith(name + ": ");
    }

    @Test
    void aVariableThatTheFileItselfUsesIsLeftAlone() throws IOException {
        assertThat(read("STATEWIRE_X=none\nstatewire.auth.mode=${STATEWIRE_X}".getBytes(UTF_8))
                        .getValue("statewire.auth.mode", String.class))
                .isEqualTo("none");
    }

    @Test
    void everySwitchReadsAlikeInAnySpellingOrIsRefused() {
        List<String> switches = new ClassFileImporter()
                .importPath("target/classes").stream()
                        .filter(type -> type.isAnnotatedWith(ConfigMapping.class))
                        .flatMap(type -> ConfigMappingInterface.getProperties(
                                        ConfigMappingInterface.getConfigurationInterface(type.reflect()))
                                .get(type.reflect())
                                .get("")
                                .entrySet()
                                .stream()
                                .filter(property -> property.getValue()
                                        .getMethod()
                                        .getGenericReturnType()
                                        .getTypeName()
                                        .matches("(?i).*boolean.*"))
                                .map(property -> type.getAnnotationOfType(ConfigMapping.class)
                                                .prefix() + "." + property.getKey()))
                        .toList();

        assertThat(switches)
                .contains("statewire.shared.enabled", "statewire.udp.raw.*.unsecure")
                .allSatisfy(name -> {
                    assertThat(Stream.of("TRUE", "True ", "yes\r", "\u00a0On", "1")
                                    .map(word -> valueOf(name, word)))
                            .containsOnly("true");
                    assertThat(Stream.of("FALSE", "No", "off\r\n", "0").map(word -> valueOf(name, word)))
                            .containsOnly("false");
                    assertThatThrownBy(() -> valueOf(name, "enabled")).hasMessageStartingWith(name + ": ");
                });
    }

    @Test
    void aSchemeHasNoCaseAndAPasswordIsLeftAsItIs() {
        assertThat(valueOf("statewire.cluster.redis-url", "REDIS://:Ab@a,Redis://b "))
                .isEqualTo("redis://:Ab@a,redis://b");
        assertThat(valueOf("quarkus.redis.statewire.password", "secret\n")).isEqualTo("secret\n");
    }

    @Test
    void aDataDirectoryThatWasMadeWithABlankIsStillFound() throws IOException {
        String padded = directory.resolve("data ").toString();
        assertThat(valueOf("statewire.data-dir", padded)).isEqualTo(padded.strip());

        Files.createDirectory(Path.of(padded));
        assertThat(valueOf("statewire.data-dir", padded)).isEqualTo(padded);
    }

    @Test
    void aSystemPropertyIsReadAsAVariableOrRefusedByName() {
        Properties system = new Properties();
        system.putAll(Map.of("MP_JWT_VERIFY_ISSUER", "us", "quarkus.http.port", "1", "OTHER_NAME", "x"));
        assertThat(SettingsFiles.variablesAmong(system)).isEqualTo(Map.of("MP_JWT_VERIFY_ISSUER", "us"));

        system.put("mp.jwt.verify.Issuer", "us");
        assertThatThrownBy(() -> SettingsFiles.variablesAmong(system)).hasMessageStartingWith("mp.jwt.verify.Issuer: ");
    }

    @Test
    void aNumberedKeyOfAKeyStoreIsFoundAsAVariable() {
        SmallRyeConfig config = new SmallRyeConfigBuilder()
                .withSources(new EnvConfigSource(Map.of("QUARKUS_TLS_NODES_KEY_STORE_PEM_0_CERT", "tls.crt"), 300))
                .withInterceptors(new NumberedKeys())
                .build();

        assertThat(config.getValues("quarkus.tls.nodes.key-store.pem", String.class, String.class))
                .containsEntry("0.cert", "tls.crt");
    }
}
