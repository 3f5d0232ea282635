package dev.statewire.transport;

/** A link for a test that only sends on it. Any other use fails. */
public abstract class SendOnlyLink implements Link {
    @Override
    public long id() {
        throw new UnsupportedOperationException();
    }

    @Override
    public String path() {
        throw new UnsupportedOperationException();
    }

    @Override
    public String transport() {
        throw new UnsupportedOperationException();
    }

    @Override
    public Loop loop() {
        throw new UnsupportedOperationException();
    }

    @Override
    public void listen(Listener listener) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void moveTo(Loop target, Runnable then) {
        throw new UnsupportedOperationException();
    }

    @Override
    public LinkStats stats() {
        throw new UnsupportedOperationException();
    }

    @Override
    public void flush() {
        throw new UnsupportedOperationException();
    }

    @Override
    public void setPaused(boolean paused) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void close(byte[] lastWords) {
        throw new UnsupportedOperationException();
    }
}
