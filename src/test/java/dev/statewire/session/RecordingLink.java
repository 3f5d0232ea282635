package dev.statewire.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.endpoint.Channel;
import dev.statewire.transport.SendOnlyLink;
import dev.statewire.transport.SendResult;
import java.util.ArrayList;
import java.util.List;

/** Keeps the payloads that it is sent, and has only what a session uses of a link. */
final class RecordingLink extends SendOnlyLink {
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
}
