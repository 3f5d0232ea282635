package dev.statewire.transport.internal;

import dev.statewire.transport.Link;
import dev.statewire.transport.Loop;
import java.util.concurrent.atomic.AtomicLong;

/** One end of a link, on any transport: its names, its loop, and the inbox through which its listener hears. */
public abstract class LinkEnd implements Link {
    private static final AtomicLong IDS = new AtomicLong();

    private final long id = IDS.incrementAndGet();
    private final String transport;
    private final String path;
    protected final Inbox inbox = new Inbox(this, this::read);
    protected volatile Loop loop;

    protected LinkEnd(String transport, String path, Loop loop) {
        this.transport = transport;
        this.path = path;
        this.loop = loop;
    }

    /** Goes on reading, now that the inbox may flow again. */
    protected abstract void read();

    @Override
    public final long id() {
        return id;
    }

    @Override
    public final String path() {
        return path;
    }

    @Override
    public final String transport() {
        return transport;
    }

    @Override
    public final Loop loop() {
        return loop;
    }

    @Override
    public final void listen(Listener listener) {
        inbox.listen(listener);
    }

    @Override
    public void setPaused(boolean paused) {
        inbox.setPaused(paused);
    }
}
