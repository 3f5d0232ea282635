package dev.statewire.transport.internal;

import dev.statewire.transport.Link;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Hands a link's events to its listener in order, holding them while it is paused or has none. The link keeps this
 * small by not reading while {@link #isFlowing} is false. Used on the link's loop only.
 */
public final class Inbox {
    private record Held(int channel, byte[] payload, boolean text) {}

    private final Link link;
    private final Runnable onFlowing;
    private Link.@Nullable Listener listener;
    private boolean paused;

    /** Null while empty, which for most links is always. */
    private @Nullable Queue<Held> held;

    /** Null until the link has closed. */
    private @Nullable String closeReason;

    /** After the last event, or a close by this side. */
    private boolean finished;

    /** @param onFlowing tells the link to read again */
    public Inbox(Link link, Runnable onFlowing) {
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
            if (held == null) {
                held = new ArrayDeque<>();
            }
            held.add(new Held(channel, payload, text));
        }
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
        held = null;
    }

    private void drainSoon() {
        if (listener != null && !paused) {
            LinkTable.onLoopOf(link, this::drain);
        }
    }

    private void drain() {
        while (listener != null && !paused && held != null) {
            Held next = held.remove();
            if (held.isEmpty()) {
                held = null;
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
