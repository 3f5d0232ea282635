package dev.statewire.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Vertx;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import redis.embedded.core.ExecutableProvider;

/** A Redis process on loopback, with a password and no persistence. */
public final class RealRedis implements AutoCloseable {
    public static final String PASSWORD = "only-for-this-test";

    public final int port;
    private final List<String> options;
    private Process process;

    public RealRedis(String... options) throws IOException {
        this.options = List.of(options);
        port = freePort();
        start();
    }

    /** A shard also takes the port 10,000 above its own. */
    private static int freePort() {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        for (int port = ThreadLocalRandom.current().nextInt(10_000, 20_000); ; port++) {
            try (ServerSocket own = new ServerSocket(port, 1, loopback);
                    ServerSocket bus = new ServerSocket(port + 10_000, 1, loopback)) {
                return port;
            } catch (IOException taken) {
                assertThat(port).isLessThan(22_000);
            }
        }
    }

    /** Runs one command, on a connection of its own. */
    Response ask(Vertx vertx, String command, Object... arguments) {
        Redis client = Redis.createClient(vertx, url());
        Request request = Request.cmd(Command.create(command));
        Stream.of(arguments)
                .forEach(argument -> request.arg(
                        argument instanceof byte[] bytes
                                ? bytes
                                : argument.toString().getBytes(UTF_8)));
        try {
            return client.send(request)
                    .toCompletionStage()
                    .toCompletableFuture()
                    .join();
        } finally {
            client.close();
        }
    }

    public String url() {
        return "redis://:" + PASSWORD + "@127.0.0.1:" + port;
    }

    /** Starts it empty. */
    public void start() throws IOException {
        String binary = ExecutableProvider.newJarResourceProvider().get().toString();
        List<String> command = new ArrayList<>(List.of(
                binary,
                "--bind",
                "127.0.0.1",
                "--port",
                "" + port,
                "--save",
                "",
                "--requirepass",
                PASSWORD,
                "--masterauth",
                PASSWORD));
        command.addAll(List.of(
                "--dir", Files.createTempDirectory(Path.of("target"), "redis").toString()));
        command.addAll(options);
        process = new ProcessBuilder(command).redirectErrorStream(true).start();
        assertThat(process.inputReader().lines().anyMatch(line -> line.contains("Ready to accept")))
                .isTrue();
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
