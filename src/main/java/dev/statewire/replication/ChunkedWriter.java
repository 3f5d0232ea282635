package dev.statewire.replication;

import dev.statewire.endpoint.Channel;
import dev.statewire.session.internal.FrameKind;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.transport.Link;
import org.jspecify.annotations.Nullable;

/** Writes one body at a time on a link's ordered channel, in parts if it is long, as the link takes them. */
public final class ChunkedWriter {
    private static final int PART_BYTES = 32 * 1024;
    private static final long[] NO_WORDS = new long[0];
    private static final int WORD_BYTES = 20;

    private final Channel channel;
    private FrameKind kind = FrameKind.PART;
    private long[] words = NO_WORDS;

    /** Null when nothing is under way. */
    private byte @Nullable [] body;

    private int offset;

    public ChunkedWriter(Channel channel) {
        this.channel = channel;
    }

    /** Goes on with what is under way, and says whether another can start. */
    public boolean advance(Link link, FrameWriter out) {
        for (byte[] rest; (rest = body) != null; ) {
            int length = Math.min(PART_BYTES, rest.length - offset);
            boolean last = offset + length == rest.length;
            if (!out.begin(link, channel, length + WORD_BYTES * words.length)) {
                return false;
            }
            out.counted(last ? kind : FrameKind.PART, last ? words : NO_WORDS, rest, offset, length);
            offset += length;
            body = last ? null : rest;
        }
        return link.isWritable(channel);
    }

    /** Call it only after {@link #advance} has said so. */
    public void start(Link link, FrameWriter out, FrameKind kind, byte[] body, long... words) {
        this.kind = kind;
        this.body = body;
        this.words = words;
        offset = 0;
        advance(link, out);
    }

    /** Makes room for a short frame on the same channel. */
    boolean begin(Link link, FrameWriter out) {
        return out.begin(link, channel, 0);
    }

    boolean isIdle() {
        return body == null;
    }
}
