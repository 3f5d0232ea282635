package dev.statewire.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.endpoint.Channel;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkStats;
import dev.statewire.transport.Loop;
import dev.statewire.transport.SendResult;
import java.util.ArrayList;
import java.util.List;

/** Keeps the payloads that it is sent, and has only what a session uses of a link. */
final class RecordingLink implements Link {
    final List<String> payloads = new ArrayList<>();
    boolean writable = true;
    int batchBytes = 16 * 1024;

    @Override
    public boolean isWritable(Channel channel) {
        return writable;
    }

    @Override
    public int batchBytes() {
        return batchBytes;
    }

    @Override
    public SendResult send(Channel channel, byte[] bytes, int length, boolean text) {
        payloads.add(new String(bytes, 0, length, UTF_8));
        return SendResult.ACCEPTED;
    }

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
