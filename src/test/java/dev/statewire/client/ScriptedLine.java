package dev.statewire.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Channel;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Loop;
import dev.statewire.transport.SendOnlyLink;
import dev.statewire.transport.SendResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** A client's attempts and links, which do nothing until the test says so, and a record of its dials, pings and drops. */
final class ScriptedLine implements Dialer {
    record Event(long atNs, String what) {}

    final List<Event> events = new ArrayList<>();
    boolean writable = true;
    long heardNs = Long.MIN_VALUE;

    private final Loop clock;
    private CompletableFuture<Link> dialled = new CompletableFuture<>();
    private Link.@Nullable Listener listener;

    ScriptedLine(Loop clock) {
        this.clock = clock;
    }

    @Override
    public CompletableFuture<Link> dial(Loop loop, Address address, @Nullable String token, LinkLimits limits) {
        throw new UnsupportedOperationException("a client says when it gives an attempt up");
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Taking a note does not fail.
    public CompletableFuture<Link> dial(
            Loop loop, Address address, @Nullable String token, LinkLimits limits, CompletionStage<?> abandoned) {
        note("dial");
        abandoned.thenRun(() -> note("drop"));
        dialled = new CompletableFuture<>();
        return dialled;
    }

    void open() {
        dialled.complete(new ScriptedLink());
    }

    void say(String frame) {
        Objects.requireNonNull(listener).onMessage(Channel.ORDERED.id(), frame.getBytes(UTF_8), true);
    }

    void cut() {
        Objects.requireNonNull(listener).onClosed("cut");
    }

    private void note(String what) {
        events.add(new Event(clock.nowNs(), what));
    }

    private final class ScriptedLink extends SendOnlyLink {
        @Override
        public void listen(Listener next) {
            listener = next;
        }

        @Override
        public long heardNs() {
            return heardNs;
        }

        @Override
        public boolean isWritable(Channel channel) {
            return writable;
        }

        @Override
        public int batchBytes() {
            return 16 * 1024;
        }

        @Override
        public SendResult send(Channel channel, byte[] bytes, int length, boolean text) {
            if (new String(bytes, 0, length, UTF_8).lines().anyMatch("ping 0"::equals)) {
                note("ping");
            }
            return SendResult.ACCEPTED;
        }

        @Override
        public void flush() {}

        @Override
        public void setPaused(boolean paused) {}

        @Override
        public void close(byte[] lastWords) {}
    }
}
