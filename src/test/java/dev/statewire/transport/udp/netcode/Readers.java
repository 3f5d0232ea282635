package dev.statewire.transport.udp.netcode;

import static dev.statewire.Game.GAME;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.management.ThreadMXBean;
import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.MessageType;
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
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** Feeds any bytes to the reader that the first of them picks. Only a reader's own refusal may be thrown. */
public final class Readers {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private static final int CHANNEL_BYTES = 20_000;
    private static final int KINDS = 5;

    /** Far above what an input of this size needs, and far below what a length read from it could ask for. */
    private static final int MAX_ALLOCATED_BYTES = 1 << 20;

    private static final PacketKey KEY = new PacketKey(new byte[32], 7);

    private Readers() {}

    /** A valid input for each reader. */
    static List<byte[]> samples() {
        ConnectionParameters terms = new ConnectionParameters(
                5, List.of(new InetSocketAddress(InetAddress.getLoopbackAddress(), 1)), new byte[32], new byte[32]);
        PrivateToken secret = new PrivateToken(1, terms, new byte[0]);
        List<byte[]> inputs = List.of(
                HexFormat.of()
                        .parseHex("0c0000020001000568656c6c6f" + "0b0407406340450209090203"
                                + "0c02060200010205990c3d3638"),
                KEY.seal(PacketType.PAYLOAD, 300, ByteBuffer.allocate(9)),
                PublicToken.issue(secret, new byte[32], 7, 1, 2, new byte[24], true),
                secret.plain(false),
                ("req 1 Twice {\"n\":1}\nlossy 0:1 Lossy {}\n#2 msg 1:2 Text\n{}res 2 1 4\nack 1 0\nping 3\n"
                                + "hello {\"wire\":1,\"resume\":{\"id\":\"a\",\"secret\":\"b\",\"received\":{\"2\":1}}}")
                        .getBytes(UTF_8));
        return inputs.stream()
                .map(input -> ByteBuffer.allocate(1 + input.length)
                        .put((byte) inputs.indexOf(input))
                        .put(input)
                        .array())
                .toList();
    }

    public static void fuzzerTestOneInput(byte[] input) {
        // Loading a class allocates too, so an input is to blame only if it does it again.
        if (input.length > 0 && allocatedBy(input) > MAX_ALLOCATED_BYTES && allocatedBy(input) > MAX_ALLOCATED_BYTES) {
            throw new AssertionError(
                    "too much was allocated for " + HexFormat.of().formatHex(input));
        }
    }

    private static long allocatedBy(byte[] input) {
        long before = THREADS.getCurrentThreadAllocatedBytes();
        byte[] bytes = Arrays.copyOfRange(input, 1, input.length);
        switch (Math.floorMod(input[0], KINDS)) {
            case 0 -> renetPackets(bytes);
            case 1 -> new NetcodeConnection(KEY, KEY, 0, new byte[8], 1, 0).receive(bytes, 0);
            case 2 -> publicToken(bytes);
            case 3 -> PrivateToken.read(bytes);
            default -> frames(bytes);
        }
        return THREADS.getCurrentThreadAllocatedBytes() - before;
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
