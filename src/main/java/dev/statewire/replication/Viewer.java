package dev.statewire.replication;

import dev.statewire.endpoint.Channel;
import dev.statewire.session.internal.FrameKind;
import dev.statewire.session.internal.FrameReader;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.session.internal.Malformed;
import dev.statewire.transport.Link;
import dev.statewire.transport.internal.Alarm;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** What one link has of a world, and what it gets next. Nothing is queued: a link that is behind skips versions. */
public final class Viewer {
    /** Carries states and their confirmations where a lost one need not come again. */
    public static final Channel LOSSY =
            Channel.of(Channel.MAX_ID, Channel.Kind.UNRELIABLE).withPriority(1).withoutQueue();

    private static final int MAX_UNCONFIRMED = 64;

    /** A longer body has so many slices that one of them is likely to be lost. */
    private static final int MAX_LOSSY_BYTES = 4096;

    private static final long REPEAT_NS = 150_000_000;
    private static final long FAVOUR_GAP_NS = 1_000_000_000;

    private record Check(long version, long hash) {}

    private final Publisher publisher;
    private final Observer observer;
    private final SentVersions sent;
    private final Link link;
    private final ChunkedWriter chunks;

    /** The versions sent and not confirmed, oldest first. */
    private final Deque<Long> unconfirmed = new ArrayDeque<>(2);

    /** The version that the next state starts from, as the client numbers it. */
    private long base;

    /** The latest version that looks the same to this member as {@link #base}. */
    private long baseAlike;

    private long sentVersion;
    private long sentInput;
    private long repeatNs = Alarm.NEVER;

    /** Whether the next state goes out even if it is empty. */
    private boolean owed = true;

    /** Whether a state is on the ordered channel of a lossy link, where later ones would overtake it. */
    private boolean awaitsLongState;

    private @Nullable Check check;
    private boolean resync;
    private long nextFavourNs = Long.MIN_VALUE;

    /** The first that this link was sent; none before it can be checked. */
    private long firstVersion = Long.MAX_VALUE;

    /**
     * For a client that says it has this version of this view; 0 if it has none.
     *
     * @param sent what this member's earlier links were sent
     */
    public Viewer(
            Publisher publisher, Observer observer, SentVersions sent, Link link, ChunkedWriter chunks, long version) {
        this.publisher = publisher;
        this.observer = observer;
        this.sent = sent;
        this.link = link;
        this.chunks = chunks;
        this.base = this.baseAlike = sent.contains(version) && publisher.remembers(version) ? version : 0;
    }

    /** The version that the client will have before it reads a message that is written now. */
    public long versionAhead() {
        return chunks.isIdle() ? baseAlike : 0;
    }

    /** Reads one of the client's frames about the world; false if it is none of those. */
    public boolean read(FrameReader frame) throws Malformed {
        switch (frame.kind()) {
            case SEEN -> confirm(frame.number());
            case CHECK -> check = new Check(frame.number(), frame.number());
            case RESYNC -> {
                resync = true;
                awaitsLongState = false;
            }
            default -> {
                return false;
            }
        }
        return true;
    }

    private void confirm(long version) {
        // A full list has dropped some that went out, and after an outage those are the first to be confirmed.
        if (!unconfirmed.isEmpty() && version >= unconfirmed.getFirst() && sent.contains(version)) {
            while (!unconfirmed.isEmpty() && unconfirmed.getFirst() <= version) {
                unconfirmed.removeFirst();
            }
            if (link.losesPayloads() && version != base) {
                base = baseAlike = version;
            }
        }
        if (unconfirmed.isEmpty()) {
            awaitsLongState = false;
            repeatNs = Alarm.NEVER;
        }
    }

    /**
     * Writes what is due, and gives the time by which to call again.
     *
     * @param input the number of the member's last applied input, and the tick at which it {@code arrived}
     */
    public long write(FrameWriter out, long input, long arrived, long nowNs) {
        if (!chunks.advance(link, out) || awaitsLongState) {
            return Alarm.NEVER;
        }
        if ((check != null || resync) && nowNs >= nextFavourNs) {
            doFavour(out, nowNs);
        }
        if (link.losesPayloads() && !link.isWritable(LOSSY)) {
            return Alarm.NEVER; // The one before has yet to leave, and the link says when it has.
        }
        boolean news = sentVersion != publisher.version() || input != sentInput || owed;
        if (chunks.isIdle() && (nowNs >= repeatNs || (news && unconfirmed.size() < MAX_UNCONFIRMED))) {
            writeState(out, input, arrived, nowNs);
        }
        return Math.min(repeatNs, check != null || resync ? nextFavourNs : Alarm.NEVER);
    }

    /** Writes the last state, whatever is unconfirmed, to this link's last stretch, which loses nothing. */
    public void writeLast(LastState last, Link closing, FrameWriter out, long input, long arrived) {
        if (resync || !publisher.remembers(baseAlike)) {
            startOver();
        }
        byte[] body = last.body(baseAlike, observer);
        if (chunks.advance(closing, out) && !isOldNews(body, input)) {
            chunks.start(closing, out, FrameKind.STATE, body, words(last.version(), last.tick(), input, arrived));
        }
    }

    private void startOver() {
        resync = false;
        base = baseAlike = 0;
        unconfirmed.clear();
        owed = true;
    }

    /** Each costs as much as the whole world, and so is rationed. */
    private void doFavour(FrameWriter out, long nowNs) {
        Check asked = check;
        check = null;
        nextFavourNs = nowNs + FAVOUR_GAP_NS;
        if (resync) {
            startOver();
            check = asked;
        } else if (asked != null) {
            long at = asked.version() == base ? baseAlike : asked.version();
            boolean known =
                    asked.version() >= firstVersion && sent.contains(asked.version()) && publisher.remembers(at);
            byte[] view = known ? publisher.audit(at, observer, asked.hash()) : null;
            if (view != null) {
                chunks.start(link, out, FrameKind.AUDIT, view, asked.version());
            } else if (chunks.begin(link, out)) {
                out.kind(FrameKind.CHECKED)
                        .number(asked.version())
                        .number(known ? 1 : 0)
                        .end();
            }
        }
    }

    /** Over a lossy link the client may be past the base, and then needs to hear that it is back there. */
    @SuppressWarnings("ReferenceEquality") // The publisher gives this very array for no change.
    private boolean isOldNews(byte[] body, long input) {
        return body == Publisher.NOTHING
                && base > 0
                && !owed
                && input == sentInput
                && (!link.losesPayloads() || unconfirmed.isEmpty());
    }

    private long[] words(long version, long tick, long input, long arrived) {
        return input == 0 ? new long[] {version, base, tick} : new long[] {version, base, tick, input, arrived};
    }

    private void writeState(FrameWriter out, long input, long arrived, long nowNs) {
        if (!publisher.remembers(baseAlike)) {
            base = baseAlike = 0;
        }
        long version = publisher.version();
        byte[] body = publisher.body(baseAlike, observer);
        boolean lossy = link.losesPayloads();
        sentVersion = version;
        if (isOldNews(body, input)) {
            baseAlike = version;
            return;
        }
        long[] words = words(version, publisher.tick(), input, arrived);
        sentInput = input;
        owed = false;
        if (unconfirmed.size() >= MAX_UNCONFIRMED) {
            unconfirmed.removeLast();
        }
        unconfirmed.add(version);
        sent.add(version);
        firstVersion = Math.min(firstVersion, version);
        if (lossy && body.length <= MAX_LOSSY_BYTES) {
            repeatNs = nowNs + REPEAT_NS;
            if (out.begin(link, LOSSY, body.length + 100)) {
                out.counted(FrameKind.STATE, words, body, 0, body.length);
            }
            return;
        }
        chunks.start(link, out, FrameKind.STATE, body, words);
        repeatNs = Alarm.NEVER;
        awaitsLongState = lossy;
        if (!lossy) {
            base = baseAlike = version;
        }
    }
}
