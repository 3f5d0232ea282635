package dev.statewire.bench;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.internal.Json;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A process of the benchmark's application, on loopback. Closing it is kill -9. */
final class ServerNode implements AutoCloseable {
    final Process process;
    final int port = freePort();

    final Path log = Files.createTempFile(Path.of("target/bench"), "server", ".log");

    /** Takes {@link PeerServer}'s options, and those for the JVM on top of the build's {@code command}. */
    ServerNode(Map<String, ?> setUp, String... options) throws IOException {
        List<String> command = new ArrayList<>(Files.readAllLines(Path.of("target/bench/command")));
        command.addAll(command.indexOf("-jar"), List.of(options));
        Map<String, Object> all = new HashMap<>(setUp);
        all.put("port", port);
        command.add(Json.mapper().writeValueAsString(all));
        process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.appendTo(log.toFile()))
                .start();
        // The JVM may print lines of its own first, as it does when it is profiled.
        if (process.inputReader().lines().noneMatch("{}"::equals)) {
            throw new IOException("the server did not start: " + Files.readString(log));
        }
    }

    static int freePort() throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return free.getLocalPort();
        }
    }

    long cpuMicros() {
        return process.info().totalCpuDuration().orElseThrow().toNanos() / 1000;
    }

    URI url() {
        return URI.create("http://127.0.0.1:" + port);
    }

    /** Gives one of {@link PeerServer}'s commands, and waits for its answer. */
    synchronized JsonNode obey(Map<String, ?> order) throws IOException {
        process.outputWriter()
                .append(Json.mapper().writeValueAsString(order))
                .append('\n')
                .flush();
        return Json.mapper().readTree(process.inputReader().readLine());
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
