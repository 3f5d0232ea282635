package dev.statewire.bench;

import static dev.statewire.bench.CounterRoom.FOLLOWED;
import static dev.statewire.bench.CounterRoom.PLAIN;

import dev.statewire.bench.CommitReport.Measured;
import dev.statewire.bench.CounterLoad.Shape;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The rate and the latency of requests that are answered once they are on disk, beside Redis's on the same disk. */
public final class CommitBenchmark {
    private static final int CLIENTS = 200;
    private static final int LARGE_WORLD = 10_000;
    private static final Duration SYNC_TIME = Duration.ofSeconds(2);

    /** A lone client would otherwise meet the default limit. */
    private static final String NO_RATE_LIMIT = "-Dstatewire.limits.messages-per-second=1000000";

    private static final Map<String, Shape> ROWS = Map.of(
            "small", new Shape(PLAIN, 1, CLIENTS, CLIENTS),
            "large", new Shape(PLAIN, 1, CLIENTS, LARGE_WORLD),
            "rooms", new Shape(PLAIN, CLIENTS / 10, 10, 10),
            "followed", new Shape(FOLLOWED, 1, CLIENTS, CLIENTS),
            "lone-small", new Shape(PLAIN, 1, 1, CLIENTS),
            "lone-large", new Shape(PLAIN, 1, 1, LARGE_WORLD));

    private record Options(List<String> rows, Duration warmUp, Duration time, List<String> jvm) {
        static Options parse(String... args) {
            Map<String, String> given = new HashMap<>();
            for (int i = 0; i + 1 < args.length; i += 2) {
                given.put(args[i], args[i + 1]);
            }
            Options options = new Options(
                    List.of(given.getOrDefault("--rows", "small,large,rooms,followed,lone-small,lone-large")
                            .split(",", -1)),
                    Duration.ofSeconds(Long.parseLong(given.getOrDefault("--warm-up", "20"))),
                    Duration.ofSeconds(Long.parseLong(given.getOrDefault("--seconds", "10"))),
                    Stream.ofNullable(given.get("--jvm"))
                            .flatMap(all -> Stream.of(all.split(" ", -1)))
                            .toList());
            if (args.length % 2 != 0
                    || !Set.of("--rows", "--warm-up", "--seconds", "--jvm").containsAll(given.keySet())
                    || !ROWS.keySet().containsAll(options.rows())) {
                throw new IllegalArgumentException("usage: commit [--rows A,B] [--warm-up SECONDS] [--seconds SECONDS]"
                        + " [--jvm OPTIONS], with rows of " + ROWS.keySet());
            }
            return options;
        }
    }

    private final Options options;
    private final Path directory;
    private final CommitReport report;

    private CommitBenchmark(Options options, Path directory, CommitReport report) {
        this.options = options;
        this.directory = directory;
        this.report = report;
    }

    public static void main(String... args) throws IOException, InterruptedException {
        Options options = Options.parse(args);
        Path directory = Files.createTempDirectory(Path.of("target/bench"), "commit");
        boolean met;
        try {
            if (Set.of("tmpfs", "ramfs").contains(Files.getFileStore(directory).type())) {
                throw new IOException(directory + " is in memory, where a sync costs nothing");
            }
            CommitReport report = new CommitReport(
                    Yardsticks.sync(directory, SYNC_TIME), Yardsticks.redis(directory, CLIENTS, options.time()));
            new CommitBenchmark(options, directory, report).run();
            met = report.conclude();
        } finally {
            delete(directory);
        }
        System.exit(met ? 0 : 1);
    }

    private void run() throws IOException {
        for (String row : options.rows()) {
            Shape shape = Objects.requireNonNull(ROWS.get(row));
            Measured saving = saving(row, shape);
            if (shape.clients() == 1) {
                report.lone(row, saving, notSaving(row, shape));
            } else {
                report.crowd(row, saving);
                if (shape.endpoint().equals(PLAIN)) {
                    report.holdToRedis(row, saving);
                }
            }
        }
    }

    /** The kill follows the last answer at once, so a server that saves after it answers has no time to. */
    private Measured saving(String row, Shape shape) throws IOException {
        try (ServerNode server = start(row, options.jvm());
                CounterLoad load = warmedUp(server, shape)) {
            Measured measured = measure(server, load);
            try (ServerNode restarted = start(row, List.of())) {
                report.afterKill(row, load.missingFrom(restarted));
            }
            return measured;
        }
    }

    private Measured notSaving(String row, Shape shape) throws IOException {
        try (ServerNode server = start(row + "-not-saving", List.of("-Dstatewire.checkpoints.enabled=false"));
                CounterLoad load = warmedUp(server, shape)) {
            return measure(server, load);
        }
    }

    private ServerNode start(String data, List<String> jvm) throws IOException {
        return new ServerNode(
                Map.of("data", directory.resolve(data).toString()),
                Stream.concat(Stream.of(NO_RATE_LIMIT), jvm.stream()).toArray(String[]::new));
    }

    /** A lone client is too slow to get the code compiled, so a crowd in another room has half of its warm-up. */
    private CounterLoad warmedUp(ServerNode server, Shape shape) throws IOException {
        Duration time = options.warmUp();
        if (shape.clients() == 1) {
            time = time.dividedBy(2);
            try (CounterLoad crowd = new CounterLoad(server, new Shape(PLAIN, 1, CLIENTS, shape.entities()), 1)) {
                crowd.run(time);
            }
        }
        CounterLoad load = new CounterLoad(server, shape, 0);
        load.run(time);
        return load;
    }

    /** Ends with kill -9 of the server. */
    private Measured measure(ServerNode server, CounterLoad load) throws IOException {
        long serverMicros = -server.cpuMicros();
        long loadMicros = -ownCpuMicros();
        LongStream answers = load.run(options.time());
        serverMicros += server.cpuMicros();
        loadMicros += ownCpuMicros();
        server.close();
        long[] latenciesNs = answers.toArray();
        return new Measured(
                Timing.of(latenciesNs, options.time()),
                (double) serverMicros / latenciesNs.length,
                (double) loadMicros / latenciesNs.length);
    }

    private static long ownCpuMicros() {
        return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos() / 1000;
    }

    private static void delete(Path directory) throws IOException {
        try (Stream<Path> paths = Files.walk(directory)) {
            for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(path);
            }
        }
    }
}
