package dev.statewire.transport.udp.netcode;

import static dev.statewire.Game.GAME;

import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.MessageType;
import dev.statewire.fuzz.Reader;
import dev.statewire.session.Status;
import dev.statewire.session.internal.FrameReader;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Malformed;
import dev.statewire.session.internal.Messages;
import dev.statewire.session.internal.Outgoing;
import dev.statewire.session.internal.Session;
import dev.statewire.session.internal.SessionLimits;
import dev.statewire.session.internal.SessionListener;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.udp.renet.Channels;
import dev.statewire.transport.udp.renet.RenetException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** What reads datagrams, connect tokens, and the frames of a session. */
public final class UdpReaders {
    private static final int CHANNEL_BYTES = 20_000;
    private static final PacketKey KEY = new PacketKey(new byte[32], 7);
    private static final InetSocketAddress PLACE = new InetSocketAddress(InetAddress.getLoopbackAddress(), 1);

    private UdpReaders() {}

    public static List<Reader> all() {
        PrivateToken secret = new PrivateToken(
                1, new ConnectionParameters(5, List.of(PLACE), new byte[32], new byte[32]), new byte[0]);
        byte[] token = PublicToken.issue(secret, new byte[32], 7, 1, 2, new byte[24], true);
        List<byte[]> request = new ArrayList<>();
        new ClientHandshake(PublicToken.read(token), 1, 0).advance((datagram, to) -> request.add(datagram), 0);
        return List.of(
                new Reader(
                        HexFormat.of()
                                .parseHex("0c0000020001000568656c6c6f" + "0b0407406340450209090203"
                                        + "0c02060200010205990c3d3638"),
                        UdpReaders::renetPackets),
                new Reader(
                        KEY.seal(PacketType.PAYLOAD, 300, ByteBuffer.allocate(9)),
                        bytes -> new NetcodeConnection(KEY, KEY, 0, new byte[8], 1, 0).receive(bytes, 0)),
                new Reader(token, UdpReaders::publicToken),
                new Reader(secret.plain(false), PrivateToken::read),
                new Reader(request.get(0), bytes -> handshake(request.get(0), bytes)),
                new Reader(
                        "req 1 Twice {\"n\":1}\nlossy 0:1 Lossy {}\n#2 msg 1:2 Text\n{}res 2 1 4\nack 1 0\nping 3\n"
                                + "hello {\"wire\":1,\"resume\":{\"id\":\"a\",\"secret\":\"b\",\"received\":{\"2\":1}}}",
                        UdpReaders::frames));
    }

    /** Before a valid request, and while its challenge is out. No reply is longer than what drew it. */
    private static void handshake(byte[] request, byte[] datagram) {
        AtomicInteger repliedBytes = new AtomicInteger();
        ServerHandshake.Host host = new ServerHandshake.Host() {
            @Override
            public boolean hasSlot(long clientId, InetSocketAddress from) {
                return true;
            }

            @Override
            public int claimSlot(long clientId, InetSocketAddress from) {
                return 0;
            }

            @Override
            public int slots() {
                return 1;
            }

            @Override
            public void send(byte[] reply, InetSocketAddress to) {
                repliedBytes.addAndGet(reply.length);
            }

            @Override
            public void connected(int index, PrivateToken token, InetSocketAddress from, NetcodeConnection connection) {
                throw new AssertionError("it got in with no answer to the challenge");
            }
        };
        ServerHandshake server = new ServerHandshake(host, new byte[32], 7, PLACE::equals);
        for (byte[] next : List.of(datagram, request, datagram)) {
            server.receive(next, PLACE, Long.MAX_VALUE / 2, 0, 1);
            if (repliedBytes.getAndSet(0) > next.length) {
                throw new AssertionError("the reply is longer than the datagram");
            }
        }
    }

    /** Packets, each behind its length. */
    private static void renetPackets(byte[] bytes) {
        ByteBudget budget = ByteBudget.unlimited();
        Channels channels = new Channels(new LinkLimits(CHANNEL_BYTES, Duration.ofSeconds(1), budget), 60_000);
        channels.expect(
                List.of(Channel.UNRELIABLE, Channel.UNORDERED, Channel.ORDERED).stream()
                        .map(channel -> channel.withMaxBytes(CHANNEL_BYTES))
                        .toList(),
                true);
        channels.send(Channel.ORDERED, new byte[3000], 3000);
        for (int at = 0; at < bytes.length; at += 1 + (bytes[at] & 0xff)) {
            try {
                channels.write(packet -> {}, at * 10_000_000L);
                channels.receive(
                        Arrays.copyOfRange(bytes, at + 1, Math.min(bytes.length, at + 1 + (bytes[at] & 0xff))),
                        at * 10_000_000L);
            } catch (RenetException refused) {
                break;
            }
            channels.deliver(() -> true, (message, channel) -> {});
            if (budget.used() < 0 || budget.used() > 3 * 2 * CHANNEL_BYTES) {
                throw new AssertionError("the channels hold " + budget.used() + " bytes");
            }
        }
        channels.close();
        if (budget.used() != 0) {
            throw new AssertionError(budget.used() + " bytes were not given back");
        }
    }

    private static void publicToken(byte[] bytes) {
        PublicToken token;
        try {
            token = PublicToken.read(bytes);
        } catch (IllegalArgumentException refused) {
            return;
        }
        new ClientHandshake(token, 1, 0).advance((datagram, to) -> {}, 0);
    }

    private static void frames(byte[] bytes) {
        Session session = new Session(
                new Messages(GAME.down(), GAME.up(), GAME.codec()),
                new SessionLimits(1000, 10_000, ByteBudget.unlimited(), 0),
                1000,
                new Deaf());
        try {
            session.link(Map.of(), Map.of());
            session.receive(new FrameReader(bytes), 0);
        } catch (Malformed refused) {
            if (refused.getMessage().lines().count() != 1) {
                throw new AssertionError("a reason must be one line", refused);
            }
        }
    }

    private static final class Deaf implements SessionListener {
        @Override
        public void onMessage(MessageType type, Object message, long request, int bytes) {}

        @Override
        public void onUnreadable(String type, FrameReader frame, String problem) throws Malformed {
            throw new Malformed(problem);
        }

        @Override
        public void onFrame(FrameReader frame) throws Malformed {
            Handshake.read(frame, Handshake.Hello.class);
        }

        @Override
        public void onUndelivered(Outgoing message, Status status, String problem) {}

        @Override
        public void onOverflow() {}

        @Override
        public void onDrain() {}

        @Override
        public void onFlushNeeded() {}

        @Override
        public void execute(Runnable callback) {}
    }
}
