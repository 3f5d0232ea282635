package dev.statewire.session.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.endpoint.Channel;
import dev.statewire.internal.Text;
import java.util.Arrays;

/** A cursor over the frames in one payload. Words are taken in order, and then the body. Nothing is copied. */
public final class FrameReader {
    /** The id that stands for "the next one". */
    static final long NEXT = -1;

    private static final int MAX_WORD_BYTES = 512;

    private final byte[] bytes;
    private int position;
    private int lineStart;
    private int lineEnd;
    private int nextFrame;

    /** Where a counted body starts; -1 when the body is the rest of the line. */
    private int countedStart;

    private FrameKind kind = FrameKind.UNKNOWN;

    public FrameReader(byte[] payload) {
        this.bytes = payload;
    }

    /** Moves to the next frame; false at the end. */
    public boolean next() throws Malformed {
        while (nextFrame < bytes.length && (bytes[nextFrame] == '\n' || bytes[nextFrame] == '\r')) {
            nextFrame++;
        }
        if (nextFrame >= bytes.length) {
            return false;
        }
        position = lineStart = lineEnd = nextFrame;
        while (lineEnd < bytes.length && bytes[lineEnd] != '\n') {
            lineEnd++;
        }
        nextFrame = lineEnd + 1;
        if (bytes[lineEnd - 1] == '\r') {
            lineEnd--;
        }
        countedStart = -1;
        if (bytes[position] == '#') {
            position++;
            long length = number();
            if (length > bytes.length - nextFrame) {
                throw malformed("its body is cut short");
            }
            countedStart = nextFrame;
            nextFrame += (int) length;
        }
        int start = position;
        kind = FrameKind.of(bytes, start, skipWord());
        return true;
    }

    public FrameKind kind() {
        return kind;
    }

    public boolean hasWord() {
        return position < lineEnd;
    }

    public String word() throws Malformed {
        int start = position;
        int length = skipWord() - start;
        if (length == 0 || length > MAX_WORD_BYTES) {
            throw malformed("a name is missing or too long");
        }
        return new String(bytes, start, length, UTF_8);
    }

    public long number() throws Malformed {
        int start = position;
        return digits(start, skipWord());
    }

    /** A {@link MessageId}, or {@link #NEXT}. */
    long id() throws Malformed {
        int start = position;
        int end = skipWord();
        if (end - start == 1 && bytes[start] == '-') {
            return NEXT;
        }
        for (int i = start; i < end; i++) {
            if (bytes[i] == ':') {
                long channel = digits(start, i);
                if (channel > Channel.MAX_ID) {
                    throw malformed("there is no channel " + channel);
                }
                return MessageId.of((int) channel, digits(i + 1, end));
            }
        }
        return MessageId.of(Channel.ORDERED.id(), digits(start, end));
    }

    private long digits(int start, int end) throws Malformed {
        long value = 0;
        for (int i = start; i < end && value >= 0; i++) {
            int digit = bytes[i] - '0';
            value = digit < 0 || digit > 9 || value >= 1L << MessageId.NUMBER_BITS ? -1 : value * 10 + digit;
        }
        if (start == end || value < 0 || value >= 1L << MessageId.NUMBER_BITS) {
            throw malformed("a number is missing or invalid");
        }
        return value;
    }

    /** Moves past a word and its space, and gives the word's end. */
    private int skipWord() {
        int end = position;
        while (end < lineEnd && bytes[end] != ' ') {
            end++;
        }
        position = Math.min(end + 1, lineEnd);
        return end;
    }

    public byte[] bytes() {
        return bytes;
    }

    public int bodyOffset() {
        return countedStart < 0 ? position : countedStart;
    }

    public int bodyLength() {
        return countedStart < 0 ? lineEnd - position : nextFrame - countedStart;
    }

    public byte[] body() {
        return Arrays.copyOfRange(bytes, bodyOffset(), bodyOffset() + bodyLength());
    }

    /** The whole frame, for people to read. */
    public String text() {
        return new String(bytes, lineStart, (countedStart < 0 ? lineEnd : nextFrame) - lineStart, UTF_8);
    }

    /** Quotes the frame's first word alone: the rest may be a token. */
    public Malformed malformed(String problem) {
        int end = lineStart;
        while (end < lineEnd && end - lineStart < 12 && Character.isLetter(bytes[end])) {
            end++;
        }
        return new Malformed(
                "frame " + Text.quoted(new String(bytes, lineStart, end - lineStart, UTF_8)) + ": " + problem);
    }
}
