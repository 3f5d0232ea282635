package dev.statewire.server.console;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.room.Counters;
import dev.statewire.room.Limits;
import dev.statewire.room.RoomServer;
import dev.statewire.room.quota.Quota;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/**
 * Keeps a minute of readings of a server's counters, and makes its {@link Load} of them. A reading costs the same however
 * many rooms there are, and disturbs none. Safe for any thread.
 */
final class LoadMeter {
    /** How often {@link #read} is to be called. */
    static final Duration INTERVAL = Duration.ofSeconds(1);

    private static final int MAX_READINGS = 62;

    /** @param totals in the order of the endpoints */
    private record Reading(
            long atNs, List<Totals> totals, long members, int connections, long memoryBytes, long bufferedBytes) {
        Totals since(Reading earlier, int endpoint) {
            return totals.get(endpoint).since(earlier.totals.get(endpoint));
        }

        Totals since(Reading earlier) {
            return IntStream.range(0, totals.size())
                    .mapToObj(endpoint -> since(earlier, endpoint))
                    .reduce(Totals.ZERO, Totals::plus);
        }
    }

    private final RoomServer server;
    private final LongSupplier nowNs;
    private final List<Endpoint<?, ?>> endpoints;
    private final List<Counters> counters;

    /** Oldest first, and never empty. */
    private final List<Reading> readings = new ArrayList<>();

    LoadMeter(RoomServer server, LongSupplier nowNs) {
        this.server = server;
        this.nowNs = nowNs;
        this.endpoints = server.endpoints().stream()
                .sorted(Comparator.comparing(Endpoint::name))
                .toList();
        this.counters = endpoints.stream().map(server::counters).toList();
        read();
    }

    synchronized void read() {
        readings.add(new Reading(
                nowNs.getAsLong(),
                counters.stream().map(Totals::of).toList(),
                sum(Counters::sessions),
                server.connections(),
                server.roomMemoryBytes(),
                server.bufferedBytes()));
        if (readings.size() > MAX_READINGS) {
            readings.remove(0);
        }
    }

    private long sum(ToLongFunction<Counters> figure) {
        return counters.stream().mapToLong(figure).sum();
    }

    synchronized Load load() {
        Map<String, Long> rooms = server.rooms().stream()
                .collect(groupingBy(room -> room.address().endpoint(), counting()));
        Totals minute = back(0).since(readings.get(0));
        return new Load(
                sum(Counters::sessions),
                minute.tickMs(),
                minute.commitMs(),
                IntStream.range(0, endpoints.size())
                        .mapToObj(endpoint -> ofEndpoint(endpoint, rooms))
                        .toList(),
                IntStream.range(1, readings.size())
                        .mapToObj(at -> sample(readings.get(at - 1), readings.get(at)))
                        .toList(),
                limits(rooms.values().stream().mapToLong(Long::longValue).sum()),
                new Load.Store(
                        server.inspection().store().saves(),
                        server.storeProblem().orElse(null),
                        server.stuckWrites(),
                        minute.failedWrites(),
                        sum(Counters::setAside),
                        sum(Counters::dataProblems)));
    }

    /** So many before the latest, or else the oldest. */
    private Reading back(int steps) {
        return readings.get(Math.max(0, readings.size() - 1 - steps));
    }

    private Load.OfEndpoint ofEndpoint(int endpoint, Map<String, Long> rooms) {
        String name = endpoints.get(endpoint).name();
        Totals minute = back(0).since(readings.get(0), endpoint);
        return new Load.OfEndpoint(
                name,
                rooms.getOrDefault(name, 0L),
                counters.get(endpoint).sessions(),
                Load.Traffic.of(back(0).since(back(1), endpoint), back(0).atNs() - back(1).atNs()),
                minute.tickMs(),
                minute.commitMs());
    }

    private Load.Sample sample(Reading start, Reading end) {
        Totals growth = end.since(start);
        return new Load.Sample(
                (nowNs.getAsLong() - end.atNs()) / 1_000_000,
                end.members(),
                end.connections(),
                end.memoryBytes(),
                end.bufferedBytes(),
                Load.Traffic.of(growth, end.atNs() - start.atNs()),
                growth.tickMs(),
                growth.commitMs());
    }

    private List<Load.Usage> limits(long rooms) {
        Limits limits = server.inspection().limits();
        Runtime jvm = Runtime.getRuntime();
        return List.of(
                usage(Quota.ROOM_MEMORY, server.roomMemoryBytes(), limits.roomMemoryBytes()),
                new Load.Usage("server-buffer", server.bufferedBytes(), limits.serverBufferBytes(), null),
                new Load.Usage("heap", jvm.totalMemory() - jvm.freeMemory(), jvm.maxMemory(), null),
                usage(Quota.ROOMS, rooms, limits.rooms()),
                usage(Quota.SESSIONS, sum(Counters::sessions), limits.sessions()),
                usage(Quota.CONNECTIONS, server.connections(), limits.connections()));
    }

    private Load.Usage usage(Quota quota, long used, long limit) {
        return new Load.Usage(
                quota.setting(), used, limit, server.quotas().refusals().count(quota));
    }
}
