package dev.statewire.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE_NEW;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.LongStream;

/** What a commit is compared with: the disk's own sync, and a Redis that syncs before it answers. */
final class Yardsticks {
    /** About one small change. */
    private static final int APPEND_BYTES = 128;

    /** Warms Redis up, and tells how many requests fill the time. */
    private static final int TRIAL_REQUESTS = 50_000;

    private Yardsticks() {}

    /** Appends to a file, and calls {@code fdatasync} each time. */
    static Timing sync(Path directory, Duration time) throws IOException {
        LongStream.Builder latenciesNs = LongStream.builder();
        ByteBuffer bytes = ByteBuffer.allocateDirect(APPEND_BYTES);
        try (FileChannel file = FileChannel.open(directory.resolve("appended"), CREATE_NEW, APPEND)) {
            for (long startNs = System.nanoTime(); System.nanoTime() - startNs < time.toNanos(); ) {
                long beforeNs = System.nanoTime();
                file.write(bytes.clear());
                file.force(false);
                latenciesNs.add(System.nanoTime() - beforeNs);
            }
        }
        return Timing.of(latenciesNs.build().toArray(), time);
    }

    static Timing redis(Path directory, int clients, Duration time) throws IOException, InterruptedException {
        int port = ServerNode.freePort();
        Path home = Files.createDirectory(directory.resolve("redis"));
        Process redis = new ProcessBuilder("redis-server", "-")
                .directory(home.toFile())
                .redirectErrorStream(true)
                .redirectOutput(home.resolve("log").toFile())
                .start();
        try {
            redis.outputWriter()
                    .append("bind 127.0.0.1\nport " + port + "\nsave \"\"\nappendonly yes\nappendfsync always\n")
                    .close();
            Waiting.until("Redis to listen", () -> listens(port));
            double perSecond = set(port, clients, TRIAL_REQUESTS).perSecond();
            return set(port, clients, (long) (perSecond * time.toSeconds()));
        } finally {
            redis.destroyForcibly().waitFor();
        }
    }

    private static boolean listens(int port) {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            return socket.isConnected();
        } catch (IOException notYet) {
            return false;
        }
    }

    private static Timing set(int port, int clients, long requests) throws IOException, InterruptedException {
        String command =
                "redis-benchmark -h 127.0.0.1 -p " + port + " -t set -c " + clients + " -n " + requests + " --csv";
        Process benchmark = new ProcessBuilder(command.split(" ", -1))
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        String csv = new String(benchmark.getInputStream().readAllBytes(), UTF_8).replace("\"", "");
        if (benchmark.waitFor() != 0
                || !csv.startsWith("test,rps,avg_latency_ms,min_latency_ms,p50_latency_ms,p95_latency_ms,p99_")) {
            throw new IOException(command + " printed: " + csv);
        }
        String[] fields = csv.lines().toList().get(1).split(",", -1);
        return new Timing(Double.parseDouble(fields[1]), Double.parseDouble(fields[4]), Double.parseDouble(fields[6]));
    }
}
