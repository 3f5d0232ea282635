package dev.statewire.server.dev;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CompiledEndpointsTest {
    private static final String HEAD = """
            package app;
            import dev.statewire.endpoint.*;
            import dev.statewire.room.*;
            record Say() {}
            abstract class Base implements RoomType<Say, Say> {
                public void setUp(Room<Say, Say> room) {}
                static Endpoint<Say, Say> named(String name) { return Endpoint.of(name, Say.class, Say.class); }
            }
            """;

    @TempDir
    Path project;

    private final List<String> warnings = new ArrayList<>();

    private List<String> endpointsIn(String code) throws IOException {
        Path source = Files.writeString(project.resolve("App.java"), HEAD + code);
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "-d", project.toString(), source.toString()))
                .isZero();
        try (var loader = new URLClassLoader(
                new URL[] {project.toUri().toURL()}, getClass().getClassLoader())) {
            return new CompiledEndpoints(loader, warnings::add)
                    .under(List.of(project)).stream()
                            .map(endpoint -> endpoint.name() + " " + endpoint.version())
                            .toList();
        }
    }

    @Test
    void fieldsAndRoomTypesAreFoundWithNoOtherClassInitialised() throws IOException {
        assertThat(endpointsIn("""
                class Constants {
                    private static final Endpoint<Say, Say> A = Base.named("field");
                    static final RoomType<Say, Say> B = RoomType.of(Base.named("plain"), room -> {});
                    static final Endpoint<Bytes, Bytes> C = Endpoint.raw("raw");
                }
                class Injected extends Base {
                    Injected(String bean) {}
                    public Endpoint<Say, Say> endpoint() { return named("injected"); }
                }
                class Refined extends Base {
                    static final Endpoint<Say, Say> START = named("refined");
                    private final Endpoint<Say, Say> own = START.withVersion(2);
                    public Endpoint<Say, Say> endpoint() { return own; }
                }
                class Database { static { if (true) throw new IllegalStateException("no database"); } }
                """)).containsExactly("field 1", "injected 1", "plain 1", "refined 2");
        assertThat(warnings).isEmpty();
    }

    @Test
    void aRoomTypeThatNeedsItsBeansIsNamed() throws IOException {
        assertThat(endpointsIn("""
                class Configured extends Base {
                    String name;
                    public Endpoint<Say, Say> endpoint() { return named(name.strip()); }
                }
                class Kept extends Base {
                    final Endpoint<Say, Say> own;
                    Kept(String name) { own = named(name); }
                    public Endpoint<Say, Say> endpoint() { return own; }
                }
                """)).isEmpty();
        assertThat(warnings)
                .satisfiesExactly(
                        first -> assertThat(first).contains("app.Configured", "static field"),
                        second -> assertThat(second).contains("app.Kept", "static field"));
    }

    @Test
    void aWrongDefinitionFailsWithItsClassAndItsCause() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> endpointsIn("class Wrong { static Endpoint<Say, Say> A = Base.named(\"a b\"); }"))
                .withMessageContainingAll("app.Wrong", "name");
    }
}
