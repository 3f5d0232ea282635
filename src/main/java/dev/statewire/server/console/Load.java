package dev.statewire.server.console;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How busy this node is. A time is a mean, and is null if there was nothing to time.
 *
 * @param tickMs over the last minute, as is {@code commitMs}
 * @param history the last minute, oldest first
 */
record Load(
        long members,
        @Nullable Double tickMs,
        @Nullable Double commitMs,
        List<OfEndpoint> endpoints,
        List<Sample> history,
        List<Usage> limits,
        Store store) {

    /** Each in a second. */
    record Traffic(double messagesIn, double messagesOut, double bytesIn, double bytesOut) {
        static Traffic of(Totals growth, long inNs) {
            double perSecond = inNs == 0 ? 0 : 1e9 / inNs;
            return new Traffic(
                    growth.messagesIn() * perSecond,
                    growth.messagesOut() * perSecond,
                    growth.bytesIn() * perSecond,
                    growth.bytesOut() * perSecond);
        }
    }

    /** Its traffic is that of the last second, and its times those of the last minute. */
    record OfEndpoint(
            String name,
            long rooms,
            long members,
            Traffic perSecond,
            @Nullable Double tickMs,
            @Nullable Double commitMs) {}

    /** One second, which ended {@code ageMs} ago. */
    record Sample(
            long ageMs,
            long members,
            int connections,
            long roomMemoryBytes,
            long bufferedBytes,
            Traffic perSecond,
            @Nullable Double tickMs,
            @Nullable Double commitMs) {}

    /**
     * @param name the last word of the limit's setting, or {@code heap}
     * @param refused how often it has turned someone away; null if that is not counted
     */
    record Usage(
            String name, long used, long limit, @Nullable Long refused) {}

    /**
     * @param problem why it takes no writes; null while it does
     * @param failedWrites in the last minute
     * @param setAside the rooms that could not be loaded, since the start
     * @param dataProblems the kinds of value that could not be stored or are unknown, since the start
     */
    record Store(
            boolean saves,
            @Nullable String problem,
            int stuckWrites,
            long failedWrites,
            long setAside,
            long dataProblems) {}
}
