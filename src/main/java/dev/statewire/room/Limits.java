package dev.statewire.room;

import java.time.Duration;

/** What a {@link RoomServer} keeps to. Override the ones to change; in Quarkus they are settings. */
public interface Limits {
    Limits DEFAULT = new Limits() {};

    /** The longest encoded message, each way. */
    default int maxMessageBytes() {
        return 1 << 20;
    }

    /** The deepest nesting of a message from a client. */
    default int nesting() {
        return 64;
    }

    /** Frames a second from one client, with a second's worth at once. Past it, reading pauses. */
    default int messagesPerSecond() {
        return 10_000;
    }

    /** The most open links, on all transports together; 20,000 by default. Past it, a client is told to try again. */
    default int connections() {
        return 20_000;
    }

    /** The most rooms on this server, of all endpoints together; 10,000 by default. */
    default int rooms() {
        return 10_000;
    }

    /** What one session may hold of messages that its client has not confirmed. */
    default long sessionBufferBytes() {
        return 8L << 20;
    }

    /** What all sessions and half-read messages may hold together. */
    default long serverBufferBytes() {
        return Runtime.getRuntime().maxMemory() / 4;
    }

    /** How long a session waits for its client to come back. */
    default Duration resumeWindow() {
        return Duration.ofSeconds(60);
    }

    /** How long a new link has to complete its handshake; 5 seconds by default. */
    default Duration handshakeTimeout() {
        return Duration.ofSeconds(5);
    }

    /** The silence after which a link counts as dead. */
    default Duration idleTimeout() {
        return Duration.ofSeconds(15);
    }

    /** Whether a second connection with a member's identity is refused, instead of replacing the first. */
    default boolean refuseDuplicates() {
        return false;
    }
}
