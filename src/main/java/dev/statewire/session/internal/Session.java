package dev.statewire.session.internal;

import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.MessageType;
import dev.statewire.endpoint.Request;
import dev.statewire.session.Call;
import dev.statewire.session.Call.Outcome;
import dev.statewire.session.Drop;
import dev.statewire.session.Status;
import dev.statewire.transport.Link;
import dev.statewire.transport.internal.Alarm;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Either side of a session: exactly-once delivery and requests, across any number of links. Payloads and the time go
 * in; frames, events and the next deadline come out. Not thread-safe.
 */
public final class Session {
    /** Past this, an acknowledgement no longer waits. */
    private static final int PROMPT_ACK_BYTES = 32 * 1024;

    /** Other sessions free the shared budget without a word to this one. */
    private static final long BUDGET_POLL_NS = 250_000_000;

    /** How long a full session may confirm nothing, while it holds more than is left for all the others. */
    private static final long HOARDING_NS = 5_000_000_000L;

    private static final int LATEST_OVERDRAFT = 8;
    private static final long NO_PING = -1;

    private final Messages messages;
    private final SessionLimits limits;
    private final SessionListener listener;
    private final Outcomes outcomes = new Outcomes();
    private final Outbox outbox;
    private final Receipts receipts = new Receipts();
    private final Receiver receiver;

    /** Null until the first request, which most server-side sessions never send. */
    private @Nullable Calls calls;

    /** Why the session is over; null while it lives. */
    private @Nullable Failure lost;

    /** Why it takes only replies; null until it is about to end. */
    private @Nullable Failure ending;

    private int maxOutboundBytes;
    private boolean linked;
    private boolean overflowed;

    /** The size of the last message that found no room; 0 once there is room for it. */
    private int refusedBytes;

    /** Since when it has been full and has had nothing confirmed; {@link Alarm#NEVER} if it is not so. */
    private long stuckNs = Alarm.NEVER;

    private long ackDueNs = Alarm.NEVER;
    private int unacknowledgedBytes;
    private long ping = NO_PING;

    public Session(Messages messages, SessionLimits limits, int maxOutboundBytes, SessionListener listener) {
        this.messages = messages;
        this.limits = limits;
        this.maxOutboundBytes = maxOutboundBytes;
        this.listener = listener;
        this.outbox = new Outbox(messages.outbound().channels(), outcomes, limits);
        this.receiver = new Receiver(this, messages, receipts, listener);
    }

    /** Makes this session one of the message's receivers. The caller seals the message after the last. */
    public void send(Outgoing message) {
        message.addReceiver();
        Failure refusal = refusal(message);
        if (refusal == null) {
            message.afterVersion = message.namesEntities ? listener.versionOfAllEntities() : 0;
            int newBytes = message.isHeld() ? 0 : message.cost();
            outbox.add(message);
            if (message.isReliable()) {
                listener.onCommitNeeded(newBytes);
            }
            listener.onFlushNeeded();
        } else {
            outcomes.failed(message, Status.NOT_SENT, refusal);
        }
    }

    private @Nullable Failure refusal(Outgoing message) {
        if (lost != null) {
            return lost;
        } else if (ending != null && !message.kind.isReply()) {
            return ending;
        } else if (overflowed) {
            return Failure.BUFFER_FULL;
        } else if (isTooLarge(message) && message.kind != FrameKind.ERR) {
            return new Failure(Drop.TOO_LARGE, tooLarge(message));
        } else if (!linked && !message.channel.isReliable()) {
            return Failure.NO_LINK;
        }
        outbox.supersede(message);
        // A reply has no sender who could try again, so it may overdraw the buffer, and then ends the session.
        // So may the latest message of a type, of which only one waits.
        if (outbox.fits(message.cost(), message.isReplaceable() ? LATEST_OVERDRAFT : message.kind.isReply() ? 2 : 1)) {
            return null;
        }
        if (message.kind.isReply() || message.channel.overflow() == Channel.Overflow.CLOSE) {
            overflowed = true;
            listener.onOverflow();
        }
        refusedBytes = message.cost();
        listener.onFlushNeeded();
        return Failure.BUFFER_FULL;
    }

    private boolean isTooLarge(Outgoing message) {
        return message.body.length > maxOutboundBytes;
    }

    private String tooLarge(Outgoing message) {
        return "its " + message.body.length + " bytes are over the limit of " + maxOutboundBytes;
    }

    public <R> Call<R> request(Request<R> request, long deadlineNs) {
        MessageType type = messages.outbound().of(request);
        Outgoing message = messages.encode(FrameKind.REQ, type, request);
        PendingCall<R> call = new PendingCall<>(message, Objects.requireNonNull(type.answer()), deadlineNs);
        message.call = call;
        if (calls == null) {
            calls = new Calls();
        }
        calls.add(call);
        send(message);
        message.seal();
        return call;
    }

    /**
     * Does nothing for {@link MessageId#NONE}.
     *
     * @param value null acknowledges
     * @throws IllegalArgumentException if the value cannot be encoded, or is too large
     */
    public void answer(long request, @Nullable Object value, @Nullable MessageType asked) {
        if (request != MessageId.NONE) {
            Outgoing answer = messages.answer(request, value, asked);
            if (isTooLarge(answer)) {
                throw new IllegalArgumentException("the answer was not sent: " + tooLarge(answer));
            }
            send(answer);
        }
    }

    public void reject(long request, String reason) {
        if (request != MessageId.NONE) {
            send(messages.rejection(request, reason));
        }
    }

    @Nullable
    PendingCall<?> takeCall(long request) {
        return calls == null ? null : calls.take(request);
    }

    /** Reads the reader's remaining frames, and gives their number. */
    public int receive(FrameReader frame, long nowNs) throws Malformed {
        int count = 0;
        for (; lost == null && linked && frame.next(); count++) {
            switch (frame.kind()) {
                case MSG, REQ, LOSSY -> receiver.message(frame, limits.maxInboundBytes());
                case RES, OK, ERR -> receiver.reply(frame, Math.max(limits.maxInboundBytes(), 8192));
                case ACK -> acknowledged(frame);
                case PING -> ping = frame.number();
                default -> listener.onFrame(frame);
            }
        }
        if (receipts.isAckOwed()) {
            unacknowledgedBytes += frame.bytes().length;
            ackDueNs = Math.min(ackDueNs, unacknowledgedBytes < PROMPT_ACK_BYTES ? nowNs + limits.ackDelayNs() : nowNs);
        }
        listener.onFlushNeeded();
        return count;
    }

    private void acknowledged(FrameReader frame) throws Malformed {
        long id = frame.id();
        long delivered = MessageId.number(id);
        long heldBefore = outbox.heldBytes();
        outbox.acknowledge(MessageId.channel(id), delivered, frame.hasWord() ? frame.number() : delivered);
        stuckNs = outbox.heldBytes() < heldBefore ? Alarm.NEVER : stuckNs;
    }

    /**
     * Writes what is due and what the link takes. The caller emits the writer, and flushes the link.
     *
     * @param worldVersion what the other side will have of the world by then; a message that needs more waits
     * @param ahead whether unreliable messages may go ahead of their commit
     */
    public void write(Link link, FrameWriter out, long worldVersion, boolean ahead, long nowNs) {
        if (receipts.isAckOwed() && (nowNs >= ackDueNs || outbox.hasUnwritten())) {
            writeAcks(link, out);
        }
        if (ping != NO_PING && out.begin(link, messages.outbound().control(), 0)) {
            out.kind(FrameKind.PONG).number(ping).end();
            ping = NO_PING;
        }
        outbox.write(link, out, worldVersion, ahead);
    }

    /** From now on takes only replies, which the handler that ends the session may still give. */
    public void beginEnd(String why) {
        ending = new Failure(Drop.SESSION_ENDED, why);
    }

    /** Writes every message that is not confirmed, to a link that keeps all channels in one order. */
    public void writeLast(Link link, FrameWriter out) {
        writeAcks(link, out);
        outbox.writeLast(link, out);
    }

    /** Writes the acknowledgements that are owed, due or not. */
    public void writeAcks(Link link, FrameWriter out) {
        receipts.writeAcks(link, messages.outbound().control(), out);
        unacknowledgedBytes = 0;
        // A full link says when it is writable again; until then there is no deadline to wake for.
        ackDueNs = receipts.isAckOwed() ? Long.MIN_VALUE : Alarm.NEVER;
    }

    /** Ends overdue requests, says when the buffer has drained, and gives the time by which to call again. */
    public long advance(long nowNs) {
        if (calls != null && nowNs >= calls.deadlineNs()) {
            List<PendingCall<?>> overdue = calls.expire(nowNs, listener);
            if (overdue.stream().anyMatch(call -> call.id == MessageId.NONE)) {
                outbox.withdraw(
                        message -> message.call != null && message.call.outcome() == Outcome.TIMED_OUT,
                        new Failure(Drop.TIMED_OUT, "its request timed out first"));
            }
        }
        long nextNs = linked && ackDueNs != Long.MIN_VALUE ? ackDueNs : Alarm.NEVER;
        if (refusedBytes > 0 && lost == null && outbox.isDrained() && outbox.fits(refusedBytes, 1)) {
            stuckNs = Alarm.NEVER;
            refusedBytes = 0;
            listener.onDrain();
        } else if (refusedBytes > 0 && lost == null) {
            nextNs = Math.min(nextNs, nowNs + BUDGET_POLL_NS);
            endIfHoarding(nowNs);
        }
        return calls == null ? nextNs : Math.min(nextNs, calls.deadlineNs());
    }

    // Otherwise each new stalled reader would take half of what is left, until the quick ones had nothing.
    private void endIfHoarding(long nowNs) {
        stuckNs = Math.min(stuckNs, nowNs);
        long held = outbox.heldBytes();
        if (!overflowed && held > 0 && nowNs - stuckNs >= HOARDING_NS && !outbox.mayHold(held)) {
            overflowed = true;
            listener.onOverflow();
        }
    }

    public boolean canResumeFrom(Map<Integer, Long> received) {
        return outbox.canResumeFrom(received);
    }

    /** Begins a link, given what the other side has received and saved. */
    public void link(Map<Integer, Long> received, Map<Integer, Long> saved) throws Malformed {
        outbox.resumeFrom(received, saved);
        receipts.newLink();
        linked = true;
        listener.onFlushNeeded();
    }

    /** Gives the session to a client who knows nothing of it. What the last one had confirmed will get no answer. */
    public void changeHands() {
        unlink();
        receipts.closeGaps();
        if (calls != null) {
            calls.failDelivered("another client has taken the session over", listener);
        }
    }

    /** By channel, the number after which such a client's messages begin. */
    public Map<Integer, Long> released() {
        return outbox.released();
    }

    /** For such a client, before its first link: goes on after these numbers, each way. */
    public void inherit(Map<Integer, Long> outbound, Map<Integer, Long> inbound) {
        outbox.beginAfter(outbound);
        receipts.beginAfter(inbound);
    }

    public void unlink() {
        linked = false;
        ping = NO_PING;
        outbox.linkLost();
    }

    /** Takes the other side's limit, and fails what was queued beyond it. */
    public void limitOutbound(int maxBytes) {
        maxOutboundBytes = maxBytes;
        outbox.withdraw(
                this::isTooLarge, new Failure(Drop.TOO_LARGE, "it is over the limit of " + maxBytes + " bytes"));
    }

    /** Forgets the other side's messages after these numbers: it went back to a checkpoint. */
    public void rewind(Map<Integer, Long> numbers) {
        receipts.rewind(numbers);
        outbox.disownReplies(numbers);
    }

    /** Ends the session, and with it every message and request that is not settled. */
    public void lose(String why) {
        lost = new Failure(Drop.SESSION_ENDED, why);
        outbox.lose(lost);
        abandonCalls(why);
    }

    /** Ends every request that waits for its reply as unknown. */
    public void abandonCalls(String why) {
        if (calls != null) {
            calls.failAll(why, listener);
        }
    }

    public Map<Integer, Long> received() {
        return receipts.received();
    }

    public Map<Integer, Long> saved() {
        return receipts.saved();
    }

    public long bufferedBytes() {
        return outbox.heldBytes();
    }

    public boolean hasUnwritten() {
        return outbox.hasUnwritten();
    }

    /** Whether an unreliable message waits that no commit has captured. */
    public boolean holdsUnreliable() {
        return outbox.holdsUnreliable();
    }

    /** Whether a message on a channel other than the ordered default is yet to be confirmed. */
    public boolean awaitsOtherChannels() {
        return outbox.awaitsOtherChannels();
    }

    /** From now on reliable messages and acknowledgements wait until a {@link #capture} of them is {@link #committed}. */
    public void gate() {
        outbox.gated = true;
        receipts.gate();
    }

    /** Lets all go, for a session whose last frames are held back as a whole. */
    public void ungate() {
        outbox.gated = false;
        receipts.ungate();
    }

    /** All of it, for a checkpoint. */
    public SessionState save(FrameTable table) {
        return new SessionState(outbox.save(table), receipts.save());
    }

    /** What has changed since the last call, for a commit. */
    public SessionChange capture(FrameTable table) {
        return new SessionChange(outbox.capture(table), receipts.capture());
    }

    /** Says that all that was captured is stored. */
    public void committed() {
        outbox.committed();
        receipts.committed();
        if (receipts.isAckOwed()) {
            ackDueNs = Long.MIN_VALUE;
        }
        listener.onFlushNeeded();
    }

    /** Has the next write show that this side lives. */
    public void pong() {
        ping = Math.max(ping, 0);
    }

    /** Fills a new session. */
    public void restore(SessionState state, FrameTable table) {
        outbox.restore(state.sent(), table, listener.versionOfAllEntities());
        receipts.restore(state.received());
    }

    /** Passes the fate of a message on to its call, and to the listener. */
    private final class Outcomes implements Outbox.Owner {
        @Override
        public void execute(Runnable callback) {
            listener.execute(callback);
        }

        @Override
        public void numbered(Outgoing message, long id) {
            if (calls != null && message.call != null) {
                calls.numbered(message.call, id);
            }
        }

        @Override
        public void failed(Outgoing message, Status how, Failure failure) {
            String why = failure.why();
            listener.onDropped(failure.kind());
            if (lost == null && message.isReliable()) {
                listener.onCommitNeeded(0); // Taking one back renumbers those behind it.
            }
            message.failed(how, why, listener);
            if (calls != null && message.call != null) {
                calls.fail(message.call, how == Status.NOT_SENT ? Outcome.NOT_SENT : Outcome.UNKNOWN, why, listener);
            } else if (message.kind == FrameKind.MSG) {
                listener.onUndelivered(message, how, why);
            }
        }
    }
}
