package dev.statewire.server.dev;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.TypeScript;
import dev.statewire.internal.AtomicFile;
import dev.statewire.internal.Text;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** A directory with the TypeScript types of an application's endpoints, one file for each. */
public record TypeFiles(Path directory) {
    public static final String SETTING = "statewire.typescript-dir";

    private static final String SUFFIX = ".d.ts";

    /** Gives the files that have changed. The others are not touched, since a front end's tools watch them. */
    public List<Path> write(Collection<Endpoint<?, ?>> endpoints) throws IOException {
        if (Files.isRegularFile(directory)) {
            throw new IOException(directory + " is a file, and the types need a directory");
        }
        Files.createDirectories(directory);
        List<Path> changed = new ArrayList<>();
        for (Endpoint<?, ?> endpoint : endpoints) {
            Path file = fileOf(endpoint);
            String source = TypeScript.of(endpoint);
            String old = Files.exists(file) ? read(file) : "";
            if (!old.isBlank() && !TypeScript.isGenerated(old)) {
                throw new IOException(file + " was not generated, and so is left as it is");
            } else if (!old.equals(source)) {
                AtomicFile.replace(file, source.getBytes(UTF_8));
                changed.add(file);
            }
        }
        return changed;
    }

    /** Deletes what was generated for any other endpoint, so that code which still uses one does not compile. */
    void keepOnly(Collection<Endpoint<?, ?>> endpoints) throws IOException {
        try (DirectoryStream<Path> files = Files.newDirectoryStream(directory, "*" + SUFFIX)) {
            for (Path file : files) {
                if (endpoints.stream().map(this::fileOf).noneMatch(file::equals)
                        && Files.isRegularFile(file)
                        && TypeScript.isGenerated(read(file))) {
                    Files.delete(file);
                }
            }
        }
    }

    private Path fileOf(Endpoint<?, ?> endpoint) {
        return directory.resolve(endpoint.name() + SUFFIX);
    }

    /** As it was written, though git or an editor has saved it again. */
    private static String read(Path file) throws IOException {
        return Text.decode(Files.readAllBytes(file)).replace("\r\n", "\n");
    }
}
