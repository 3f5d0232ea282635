package dev.statewire.server;

import dev.statewire.room.Limits;
import dev.statewire.settings.SettingException;
import io.quarkus.runtime.configuration.MemorySize;
import java.time.Duration;
import java.util.Optional;

/** The limits as set, each checked against its range. */
record ConfiguredLimits(
        int messageBytes,
        int nesting,
        int messagesPerSecond,
        int connections,
        int rooms,
        long sessionBufferBytes,
        long serverBufferBytes,
        Duration resumeWindow,
        Duration handshakeTimeout,
        Duration idleTimeout,
        boolean refuseDuplicates)
        implements Limits {

    private static final long MILLION = 1_000_000;
    private static final long MAX_BUFFER_BYTES = 1L << 50;

    static Limits of(LimitSettings set) {
        long message = within("message-size", bytes(set.messageSize()), DEFAULT.maxMessageBytes(), 64, 256 << 20);
        return new ConfiguredLimits(
                (int) message,
                (int) within("nesting", set.nesting(), DEFAULT.nesting(), 1, 250),
                (int) within(
                        "messages-per-second", set.messagesPerSecond(), DEFAULT.messagesPerSecond(), 1, 100 * MILLION),
                (int) within("connections", set.connections(), DEFAULT.connections(), 1, 100 * MILLION),
                (int) within("rooms", set.rooms(), DEFAULT.rooms(), 1, 100 * MILLION),
                within(
                        "session-buffer",
                        bytes(set.sessionBuffer()),
                        DEFAULT.sessionBufferBytes(),
                        1024,
                        MAX_BUFFER_BYTES),
                within(
                        "server-buffer",
                        bytes(set.serverBuffer()),
                        DEFAULT.serverBufferBytes(),
                        2 * message,
                        MAX_BUFFER_BYTES),
                duration("resume-window", set.resumeWindow(), DEFAULT.resumeWindow(), 0),
                duration("handshake-timeout", set.handshakeTimeout(), DEFAULT.handshakeTimeout(), 100),
                duration("idle-timeout", set.idleTimeout(), DEFAULT.idleTimeout(), 100),
                set.duplicates().equals(Optional.of(LimitSettings.Duplicates.REFUSE)));
    }

    private static Optional<Long> bytes(Optional<MemorySize> size) {
        return size.map(set -> set.asBigInteger().bitLength() < Long.SIZE ? set.asLongValue() : Long.MAX_VALUE);
    }

    private static long within(String name, Optional<Long> set, long usual, long min, long max) {
        long value = set.orElse(usual);
        if (value < min || value > max) {
            throw new SettingException(
                    "statewire.limits." + name, "must be from " + min + " to " + max + ", not " + value);
        }
        return value;
    }

    private static Duration duration(String name, Optional<Duration> set, Duration usual, long minMs) {
        Duration value = set.orElse(usual);
        if (value.compareTo(Duration.ofMillis(minMs)) < 0 || value.compareTo(Duration.ofDays(7)) > 0) {
            throw new SettingException("statewire.limits." + name, "must be from " + minMs + "ms to 7d");
        }
        return value;
    }
}
