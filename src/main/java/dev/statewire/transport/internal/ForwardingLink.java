package dev.statewire.transport.internal;

import dev.statewire.transport.Link;
import dev.statewire.transport.LinkStats;
import dev.statewire.transport.Loop;

/** A link that stands before another, to change how it sends and closes. */
public abstract class ForwardingLink implements Link {
    protected final Link inner;

    protected ForwardingLink(Link inner) {
        this.inner = inner;
    }

    @Override
    public long id() {
        return inner.id();
    }

    @Override
    public String path() {
        return inner.path();
    }

    @Override
    public String transport() {
        return inner.transport();
    }

    @Override
    public Loop loop() {
        return inner.loop();
    }

    @Override
    public LinkStats stats() {
        return inner.stats();
    }

    @Override
    public int batchBytes() {
        return inner.batchBytes();
    }

    @Override
    public void flush() {
        inner.flush();
    }

    @Override
    public void setPaused(boolean paused) {
        inner.setPaused(paused);
    }
}
