package dev.statewire.transport.internal;

import dev.statewire.transport.Link;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Hands a link's events to its listener in order, holding them while it is paused or has none. The link keeps this
 * small by not reading while {@link #isFlowing} is false. Used on the link's loop only.
 */
public final class Inbox {
    private record Held(int channel, byte[] payload, boolean text) {
        /** One read can hold ten thousand empty ones. */
        private static final int OVERHEAD_BYTES = 48;

        long cost() {
            return (long) payload.length + OVERHEAD_BYTES;
        }
    }

    private final Link link;
    private final Budget budget;
    private final Runnable onFlowing;
    private Link.@Nullable Listener listener;
    private boolean paused;

    /** Null while empty, which for most links is always. */
    private @Nullable Deque<Held> held;

    /** Null until the link has closed. */
    private @Nullable String closeReason;

    /** After the last event, or a close by this side. */
    private boolean finished;

    private boolean linkEnded;
    private long heldBytes;

    /** @param onFlowing tells the link to read again */
    Inbox(Link link, Budget budget, Runnable onFlowing) {
        this.budget = budget;
        this.link = link;
        this.onFlowing = onFlowing;
    }

    public boolean isFlowing() {
        return listener != null && !paused && held == null;
    }

    public void listen(Link.@Nullable Listener listener) {
        if (finished && listener != null) {
            LinkTable.onLoopOf(link, () -> listener.onClosed("closed"));
        }
        this.listener = finished ? null : listener;
        drainSoon();
    }

    public void setPaused(boolean paused) {
        this.paused = paused;
        drainSoon();
    }

    public void message(int channel, byte[] payload, boolean text) {
        if (listener != null && isFlowing()) {
            listener.onMessage(channel, payload, text);
        } else if (!finished) {
            hold(new Held(channel, payload, text), Deque::addLast);
        }
    }

    /** Takes back what the listener has just been given, and pauses. */
    void putBack(int channel, byte[] payload, boolean text) {
        paused = true;
        hold(new Held(channel, payload, text), Deque::addFirst);
    }

    private void hold(Held message, BiConsumer<Deque<Held>, Held> where) {
        if (held == null) {
            held = new ArrayDeque<>();
        }
        where.accept(held, message);
        charge(message.cost());
    }

    public void writable() {
        if (listener != null) {
            listener.onWritable();
        }
    }

    public void malformed(String problem) {
        if (listener != null) {
            listener.onMalformed(problem);
        }
    }

    /** The listener hears of it after the messages that came before. */
    public void closed(String reason) {
        if (closeReason == null) {
            closeReason = reason;
            drainSoon();
        }
    }

    public void finish() {
        finished = true;
        listener = null;
        dropHeld();
    }

    /** Of the messages that wait for the listener. */
    public long heldBytes() {
        return heldBytes;
    }

    private void charge(long bytes) {
        heldBytes += bytes;
        budget.add(bytes);
    }

    /** The listener will not get those. */
    public void dropHeld() {
        held = null;
        charge(-heldBytes);
        if (linkEnded) {
            budget.close();
        }
    }

    /** The link has let go of its socket. Its budget is closed once no message waits either. */
    public void end(String reason) {
        linkEnded = true;
        if (held == null) {
            budget.close();
        }
        closed(reason);
    }

    private void drainSoon() {
        if (listener != null && !paused) {
            LinkTable.onLoopOf(link, this::drain);
        }
    }

    private void drain() {
        while (listener != null && !paused && held != null) {
            Held next = held.remove();
            charge(-next.cost());
            if (held.isEmpty()) {
                dropHeld();
            }
            listener.onMessage(next.channel(), next.payload(), next.text());
        }
        Link.Listener last = listener;
        if (last == null || !isFlowing()) {
            return;
        }
        if (closeReason == null) {
            onFlowing.run();
        } else {
            finish();
            last.onClosed(closeReason);
        }
    }
}
