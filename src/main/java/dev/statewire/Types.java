package dev.statewire;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.server.dev.CompiledEndpoints;
import dev.statewire.server.dev.TypeFiles;
import dev.statewire.settings.SettingException;
import dev.statewire.settings.SettingsFiles;
import io.smallrye.config.SmallRyeConfigBuilder;
import java.io.IOException;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Writes the TypeScript types of an application's endpoints to {@code statewire.typescript-dir}, and starts nothing:
 * {@code mvn compile exec:java -Dexec.mainClass=dev.statewire.Types}.
 */
public final class Types {
    private Types() {}

    /** Takes the directory, if it is not to be that of the setting. */
    public static void main(String... args) throws IOException, URISyntaxException {
        ClassLoader loader = Thread.currentThread().getContextClassLoader();
        if (args.length > 1) {
            throw new IllegalArgumentException(
                    "give one directory, in quotes if it has a blank, and not " + List.of(args));
        }
        List<Path> compiled = new ArrayList<>();
        for (URL root : Collections.list(loader.getResources(""))) {
            if (root.getProtocol().equals("file")) {
                compiled.add(Path.of(root.toURI()));
            }
        }
        Collection<Endpoint<?, ?>> endpoints = new CompiledEndpoints(loader, System.err::println).under(compiled);
        if (endpoints.isEmpty()) {
            throw new IllegalStateException("there is no RoomType, and no static Endpoint, in " + compiled);
        }
        Path directory = projectOf(compiled.get(0))
                .resolve(args.length > 0 ? Path.of(args[0]) : configured(loader))
                .normalize();
        new TypeFiles(directory).write(endpoints);
        System.out.println(
                "The types of " + endpoints.stream().map(Endpoint::name).toList() + " are in " + directory);
    }

    /** Maven may have been started in any directory. */
    private static Path projectOf(Path classes) {
        return Stream.iterate(classes, Objects::nonNull, Path::getParent)
                .filter(directory -> Files.exists(directory.resolve("pom.xml")))
                .findFirst()
                .orElse(Path.of(""));
    }

    /** As dev mode would read it. */
    private static Path configured(ClassLoader loader) {
        return new SmallRyeConfigBuilder()
                .forClassLoader(loader)
                .addDefaultSources()
                .addDefaultInterceptors()
                .addDiscoveredSources()
                .withCustomizers(new SettingsFiles())
                .withProfile("dev")
                .build()
                .getOptionalValue(TypeFiles.SETTING, String.class)
                .map(Path::of)
                .orElseThrow(() -> new SettingException(TypeFiles.SETTING, "must say where to write the types"));
    }
}
