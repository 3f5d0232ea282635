package dev.statewire.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.Game;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.MessageType;
import dev.statewire.session.internal.FrameReader;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.session.internal.Malformed;
import dev.statewire.session.internal.Messages;
import dev.statewire.session.internal.Outgoing;
import dev.statewire.session.internal.Session;
import dev.statewire.session.internal.SessionLimits;
import dev.statewire.session.internal.SessionListener;
import dev.statewire.transport.ByteBudget;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** One side of a session, linked, with the test as its peer and its clock. */
final class Side implements SessionListener {
    static final int MAX_MESSAGE_BYTES = 40_000;
    static final long ACK_DELAY_NS = 200_000_000;

    /** What a buffer charges for a message on top of its body. */
    private static final int OVERHEAD_BYTES = 96;

    final Session session;
    final RecordingLink link = new RecordingLink();
    final List<Object> heard = new ArrayList<>();

    /** The ids of the requests among those. */
    final List<Long> requests = new ArrayList<>();

    /** All else that the listener hears. */
    final List<String> events = new ArrayList<>();

    long nowNs;

    /** The world's version here, and that which the peer has. */
    long worldVersion;

    long peerVersion;
    boolean flushNeeded;

    private final Messages messages;

    Side() throws Malformed {
        this(Game.GAME, 1 << 20, ByteBudget.unlimited());
    }

    Side(Endpoint<?, ?> endpoint, long bufferBytes, ByteBudget budget) throws Malformed {
        messages = new Messages(endpoint.down(), endpoint.up(), endpoint.codec());
        var limits = new SessionLimits(MAX_MESSAGE_BYTES, bufferBytes, budget, ACK_DELAY_NS);
        session = new Session(messages, limits, MAX_MESSAGE_BYTES, this);
        session.link(Map.of(), Map.of());
    }

    /** A message that takes this much of a buffer. */
    static Game.Text costing(int bytes) {
        return Game.ofSize(bytes - OVERHEAD_BYTES);
    }

    /** One message to each of these sides. */
    static Delivery broadcast(Object message, Side... sides) {
        Outgoing encoded = sides[0].messages.message(message);
        for (Side side : sides) {
            side.session.send(encoded);
        }
        return encoded.seal();
    }

    Delivery send(Object message) {
        return broadcast(message, this);
    }

    int receive(String payload) throws Malformed {
        return session.receive(new FrameReader(payload.getBytes(UTF_8)), nowNs);
    }

    /** The lines that it writes now. */
    List<String> write() {
        FrameWriter out = FrameWriter.ofThread();
        link.payloads.clear();
        session.write(link, out, peerVersion, true, nowNs);
        out.emit(link);
        return link.payloads.stream().flatMap(String::lines).toList();
    }

    /** A new link, to a peer that has received and saved so many messages on the default channel. */
    void relink(long received, long saved) throws Malformed {
        session.unlink();
        session.link(Map.of(2, received), Map.of(2, saved));
    }

    @Override
    public void onMessage(MessageType type, Object message, long request, int bytes) {
        heard.add(message);
        if (request != 0) {
            requests.add(request);
        }
    }

    @Override
    public void onUnreadable(String type, FrameReader frame, String problem) {
        events.add("unreadable " + type);
    }

    @Override
    public void onFrame(FrameReader frame) {
        events.add("frame " + frame.text());
    }

    @Override
    public void onUndelivered(Outgoing message, Status status, String problem) {
        events.add(status.name());
    }

    @Override
    public void onDropped(Drop reason) {
        events.add(reason.name());
    }

    @Override
    public void onOverflow() {
        events.add("overflow");
    }

    @Override
    public void onDrain() {
        events.add("drain");
    }

    @Override
    public long versionOfAllEntities() {
        return worldVersion;
    }

    @Override
    public void onFlushNeeded() {
        flushNeeded = true;
    }

    @Override
    public void execute(Runnable callback) {
        callback.run();
    }
}
