package dev.statewire.session.internal;

import dev.statewire.endpoint.Channel;
import dev.statewire.transport.Link;
import java.util.Arrays;

/** Packs frames into payloads for a link. Each thread has one, so a session holds no buffer of its own. */
public final class FrameWriter {
    /** The most that a frame's line adds to its body. */
    public static final int MAX_HEADER_BYTES = 1024;

    private static final int USUAL_BYTES = 128 * 1024;
    private static final int NUMBERS_BYTES = 64;
    private static final ThreadLocal<FrameWriter> OF_THREAD = ThreadLocal.withInitial(FrameWriter::new);

    private byte[] buffer = new byte[USUAL_BYTES];
    private int size;
    private long emittedBytes;
    private long writtenMessages;
    private boolean text = true;
    private Channel channel = Channel.ORDERED;

    private FrameWriter() {}

    public static FrameWriter ofThread() {
        return OF_THREAD.get();
    }

    /** Makes room for a frame with this many bytes of name and body. False if the link can take no more now. */
    public boolean begin(Link link, Channel on, int bytes) {
        int most = bytes + NUMBERS_BYTES;
        if (size > 0 && (on.id() != channel.id() || size + most > link.batchBytes())) {
            emit(link);
        }
        if (size == 0 && !link.isWritable(on)) {
            return false;
        }
        channel = on;
        if (size + most > buffer.length) {
            buffer = Arrays.copyOf(buffer, size + most);
        }
        return true;
    }

    /** Hands what has been packed to the link. */
    public void emit(Link link) {
        int length = size;
        boolean wasText = text;
        byte[] packed = buffer;
        size = 0;
        text = true;
        if (buffer.length > USUAL_BYTES) {
            buffer = new byte[USUAL_BYTES];
        }
        if (length > 0) {
            emittedBytes += length;
            link.send(channel, packed, length, wasText);
        }
    }

    /** Drops what a failure has left half packed, so that it cannot reach the next link. */
    public void discard() {
        size = 0;
        text = true;
    }

    /** The bytes handed to links since the last call. */
    public long takeEmittedBytes() {
        long bytes = emittedBytes;
        emittedBytes = 0;
        return bytes;
    }

    /** The messages, requests and replies that were packed since the last call. */
    public long takeWrittenMessages() {
        long messages = writtenMessages;
        writtenMessages = 0;
        return messages;
    }

    void message(Outgoing message, long id) {
        writtenMessages++;
        if (message.counted) {
            count(message.body.length);
        }
        kind(message.kind).id(id);
        if (message.kind.isReply()) {
            id(message.request);
        } else {
            put(' ').put(message.name);
        }
        if (message.counted) {
            put('\n').put(message.body);
        } else if (message.body.length > 0) {
            put(' ').put(message.body).end();
        } else {
            end();
        }
    }

    /** Writes a frame that is a kind, some numbers and a counted body. */
    public void counted(FrameKind kind, long[] words, byte[] body, int offset, int length) {
        count(length);
        kind(kind);
        for (long word : words) {
            number(word);
        }
        end();
        System.arraycopy(body, offset, buffer, size, length);
        size += length;
    }

    private void count(int length) {
        text = false;
        put('#').digits(length).put(' ');
    }

    public FrameWriter kind(FrameKind kind) {
        return put(kind.word);
    }

    FrameWriter id(long id) {
        put(' ');
        if (id != MessageId.NONE && MessageId.channel(id) != Channel.ORDERED.id()) {
            digits(MessageId.channel(id)).put(':');
        }
        return digits(MessageId.number(id));
    }

    public FrameWriter number(long number) {
        return put(' ').digits(number);
    }

    public void end() {
        put('\n');
    }

    private FrameWriter digits(long number) {
        int end = size + 1;
        for (long rest = number / 10; rest > 0; rest /= 10) {
            end++;
        }
        long rest = number;
        for (int i = end - 1; i >= size; i--, rest /= 10) {
            buffer[i] = (byte) ('0' + rest % 10);
        }
        size = end;
        return this;
    }

    private FrameWriter put(char ascii) {
        buffer[size++] = (byte) ascii;
        return this;
    }

    private FrameWriter put(byte[] bytes) {
        System.arraycopy(bytes, 0, buffer, size, bytes.length);
        size += bytes.length;
        return this;
    }
}
