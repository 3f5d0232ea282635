package dev.statewire.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import redis.embedded.core.ExecutableProvider;

/** A Redis process on loopback, with a password and no persistence. */
public final class RealRedis implements AutoCloseable {
    public static final String PASSWORD = "only-for-this-test";

    public final int port;
    private Process process;

    public RealRedis() throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        start();
    }

    public String url() {
        return "redis://:" + PASSWORD + "@127.0.0.1:" + port;
    }

    /** Starts it empty. */
    public void start() throws IOException {
        String binary = ExecutableProvider.newJarResourceProvider().get().toString();
        process = new ProcessBuilder(
                        binary, "--bind", "127.0.0.1", "--port", "" + port, "--save", "", "--requirepass", PASSWORD)
                .redirectErrorStream(true)
                .start();
        assertThat(process.inputReader().lines().anyMatch(line -> line.contains("Ready to accept")))
                .isTrue();
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
