package dev.statewire.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.LongConsumer;

/**
 * Keeps one request in flight, in the frames of {@code docs/protocol.md}, and checks each answer. It raises its share
 * of a room's counters in turn, so it knows what each must hold. It confirms states, but does not decode them.
 */
final class CounterClient implements LeanSocket.Listener {
    private static final int STATES_PER_SEEN = 16;

    /** The places {@code first} to {@code first + size - 1} of a room, which no other client changes. */
    record Share(String room, int first, int size) {}

    final Share share;

    private final LeanSocket socket;
    private final LongConsumer onAnswerNs;
    private final StringBuilder text = new StringBuilder();

    /** Also the number of the server's last message, since it sends nothing but answers. */
    private int answered;

    private long askedNs;
    private int states;

    /** Says hello. The first request follows the welcome. */
    CounterClient(LeanSocket socket, Share share, LongConsumer onAnswerNs) throws IOException {
        this.socket = socket;
        this.share = share;
        this.onAnswerNs = onAnswerNs;
        socket.send("hello {\"wire\":1}");
    }

    void read() throws IOException {
        socket.read(this);
    }

    int answered() {
        return answered;
    }

    int states() {
        return states;
    }

    @Override
    public void onMessage(ByteBuffer frames) throws IOException {
        while (frames.hasRemaining()) {
            int start = frames.position();
            int countedBytes = skip(frames, "#") ? (int) number(frames) : 0;
            if (skip(frames, "res ")) {
                long id = number(frames);
                long request = number(frames);
                long count = number(frames);
                if (id != answered + 1 || request != answered + 1 || count != answered / share.size() + 1) {
                    throw unexpected(frames.position(start));
                }
                onAnswerNs.accept(System.nanoTime() - askedNs);
                answered++;
                ask();
            } else if (skip(frames, "state ")) {
                if (++states % STATES_PER_SEEN == 0) {
                    socket.send("seen " + number(frames));
                }
            } else if (skip(frames, "welcome ")) {
                ask();
            } else if (!skip(frames, "ack ") && !skip(frames, "part")) {
                throw unexpected(frames.position(start));
            }
            skipLine(frames);
            frames.position(frames.position() + countedBytes);
        }
    }

    private void ask() throws IOException {
        text.setLength(0);
        if (answered > 0) {
            text.append("ack ").append(answered).append('\n');
        }
        text.append("req ").append(answered + 1).append(" Raise {\"place\":");
        text.append(share.first() + answered % share.size()).append('}');
        askedNs = System.nanoTime();
        socket.send(text);
    }

    /** How many answered changes the room's counts lack. Throws if they hold one that was never asked for. */
    long missingFrom(List<Integer> counts) {
        long missing = 0;
        for (int i = 0; i < share.size(); i++) {
            int count = counts.get(share.first() + i);
            if (count > raises(i, answered + 1)) {
                throw new IllegalStateException("a counter of " + share + " was raised more often than was asked");
            }
            missing += Math.max(0, raises(i, answered) - count);
        }
        return missing;
    }

    /** How many of the first requests went to this counter of the share. */
    private int raises(int counter, int requests) {
        return (requests + share.size() - 1 - counter) / share.size();
    }

    private IOException unexpected(ByteBuffer frames) {
        return new IOException("request " + (answered + 1) + " of " + share + " got: " + UTF_8.decode(frames));
    }

    /** Passes the word if it comes next. */
    private static boolean skip(ByteBuffer frames, String word) {
        int start = frames.position();
        for (int i = 0; i < word.length(); i++) {
            if (start + i == frames.limit() || frames.get(start + i) != word.charAt(i)) {
                return false;
            }
        }
        frames.position(start + word.length());
        return true;
    }

    /** Reads digits, and the space after them if there is one. */
    private static long number(ByteBuffer frames) {
        long number = 0;
        while (frames.hasRemaining() && Character.isDigit(frames.get(frames.position()))) {
            number = number * 10 + frames.get() - '0';
        }
        skip(frames, " ");
        return number;
    }

    private static void skipLine(ByteBuffer frames) {
        boolean ended = false;
        while (!ended && frames.hasRemaining()) {
            ended = frames.get() == '\n';
        }
    }
}
