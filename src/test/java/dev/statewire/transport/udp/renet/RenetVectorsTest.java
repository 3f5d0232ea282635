package dev.statewire.transport.udp.renet;

import static dev.statewire.Vectors.bytes;
import static dev.statewire.Vectors.each;
import static dev.statewire.Vectors.hex;
import static dev.statewire.Vectors.items;
import static dev.statewire.Vectors.unsigned;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.Vectors;
import dev.statewire.endpoint.Channel;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.LinkLimits;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Against what renet 2.0.0 wrote, read and refused. */
@SuppressWarnings("ByteBufferBackingArray") // Each buffer here is a whole array.
class RenetVectorsTest {
    private static final JsonNode VECTORS = Vectors.load("renet-packets.json", """
            {'varints': [{'value': '37', 'hex': '25'}, {'value': '1200', 'hex': '44b0'}, {'value': '16384', 'hex': '80004000'}],
             'packets': [
               {'hex': '0000020001000568656c6c6f', 'fields': {'type': 'small_reliable', 'sequence': '0', 'channel_id': 2,
                'messages': [{'id': '0', 'payload': '68656c6c6f'}]}},
               {'hex': '0407406340450209090203', 'fields': {'type': 'ack', 'sequence': '7',
                'ranges': [['3', '6'], ['10', '19'], ['30', '99']]}}],
             'decode_only': [{'hex': '0140050000010105', 'fields': {'type': 'small_unreliable', 'sequence': '5',
                'channel_id': 0, 'messages': [{'payload': '05'}]}}],
             'invalid': [{'hex': '0400050600', 'error': 'InvalidAckRange'}, {'hex': '008005', 'error': 'BufferTooShort'}],
             'connection_verdicts': [
               {'packets': ['020502005110511101e0'], 'disconnect': null},
               {'packets': ['020502005111511201f1'], 'disconnect': 'ReliableChannelMaxMemoryReached'}],
             'traces': [{'steps': [
               {'op': 'input', 'hex': '00060200010103c5a95c'}, {'op': 'receive', 'channel': 2, 'messages': []},
               {'op': 'input', 'hex': '000a02000200030ff2850103c5a95c'},
               {'op': 'receive', 'channel': 2, 'messages': ['0ff285', 'c5a95c']}]}]}
            """);

    private static final List<Channel> DEFAULTS = List.of(Channel.UNRELIABLE, Channel.UNORDERED, Channel.ORDERED);
    private static final long SECOND_NS = 1_000_000_000;

    static Channels endpoint() {
        Channels channels =
                new Channels(new LinkLimits(8 << 20, Duration.ofSeconds(15), ByteBudget.unlimited()), 60_000);
        channels.expect(DEFAULTS, true);
        return channels;
    }

    private static Packet packet(JsonNode fields) {
        long sequence = unsigned(fields.get("sequence"));
        String type = fields.get("type").asText();
        int channel = fields.path("channel_id").asInt();
        boolean reliable = !type.contains("unreliable");
        if (type.equals("ack")) {
            return new Packet.Ack(
                    sequence,
                    items(fields.get("ranges"))
                            .map(range -> new Packet.Range(unsigned(range.get(0)), unsigned(range.get(1))))
                            .sorted(Comparator.comparing(Packet.Range::low).reversed())
                            .toList());
        } else if (type.startsWith("small")) {
            return new Packet.Small(
                    sequence,
                    channel,
                    reliable,
                    items(fields.get("messages"))
                            .map(m -> new Packet.Message(reliable ? unsigned(m.get("id")) : 0, bytes(m.get("payload"))))
                            .toList());
        }
        return new Packet.Slice(
                sequence,
                channel,
                reliable,
                unsigned(fields.get("message_id")),
                fields.get("slice_index").asLong(),
                fields.get("num_slices").asInt(),
                bytes(fields.get("payload")));
    }

    private static String written(Packet packet) {
        ByteBuffer out = ByteBuffer.allocate(1 << 16);
        PacketCodec.write(packet, out);
        return hex(Arrays.copyOf(out.array(), out.position()));
    }

    private static void assertReads(JsonNode vector) throws RenetException {
        assertThat(PacketCodec.read(bytes(vector.get("hex"))))
                .usingRecursiveComparison()
                .isEqualTo(packet(vector.get("fields")));
    }

    private static void assertNames(RenetException failure, JsonNode renetsError) {
        assertThat(failure).isNotNull();
        assertThat(renetsError.asText())
                .containsIgnoringCase(failure.fault().name().replace("_", ""));
    }

    @TestFactory
    Stream<DynamicTest> varints() {
        return each(VECTORS, "varints", vector -> {
            ByteBuffer out = ByteBuffer.allocate(Varint.size(unsigned(vector.get("value"))));
            Varint.write(out, unsigned(vector.get("value")));
            assertThat(out.array()).isEqualTo(bytes(vector.get("hex")));
            assertThat(Varint.read(out.flip())).isEqualTo(unsigned(vector.get("value")));
        });
    }

    @TestFactory
    Stream<DynamicTest> packets() {
        return each(VECTORS, "packets", vector -> {
            assertThat(written(packet(vector.get("fields"))))
                    .isEqualTo(vector.get("hex").asText());
            assertReads(vector);
        });
    }

    @TestFactory
    Stream<DynamicTest> packetsThatAreOnlyRead() {
        return each(VECTORS, "decode_only", RenetVectorsTest::assertReads);
    }

    @TestFactory
    Stream<DynamicTest> invalidPackets() {
        return each(
                VECTORS,
                "invalid",
                vector -> assertNames(
                        catchThrowableOfType(RenetException.class, () -> PacketCodec.read(bytes(vector.get("hex")))),
                        vector.get("error")));
    }

    @TestFactory
    Stream<DynamicTest> verdicts() {
        return each(VECTORS, "connection_verdicts", vector -> {
            Channels channels = endpoint();
            RenetException failure = catchThrowableOfType(RenetException.class, () -> {
                for (JsonNode packet : vector.get("packets")) {
                    channels.receive(bytes(packet), 0);
                }
            });
            if (vector.get("disconnect").isNull()) {
                assertThat(failure).isNull();
            } else {
                assertNames(failure, vector.get("disconnect"));
            }
        });
    }

    /**
     * When to send is each end's own choice, so renet's passes are not matched packet for packet. Instead, given the same
     * input we receive what renet did and acknowledge all that it did; and from its output we read what it was given.
     */
    @TestFactory
    Stream<DynamicTest> traces() {
        return each(VECTORS, "traces", vector -> {
            Channels ours = endpoint();
            Channels peer = endpoint();
            List<String> given = new ArrayList<>();
            List<String> ready = new ArrayList<>();
            List<Packet.Range> acknowledged = new ArrayList<>();
            for (JsonNode step : vector.get("steps")) {
                String channel = step.path("channel").asInt() + " ";
                switch (step.get("op").asText()) {
                    case "send" -> given.add(channel + step.get("payload").asText());
                    case "input" -> ours.receive(bytes(step.get("hex")), 0);
                    case "receive" -> assertReceives(ours, ready, channel, step.get("messages"));
                    case "flush" -> assertAgrees(ours, peer, acknowledged, step.get("packets"));
                    default -> assertThat(step.get("op").asText()).isEqualTo("advance_ms");
                }
            }
            List<String> read = new ArrayList<>();
            peer.deliver(() -> true, (message, channel) -> read.add(channel + " " + hex(message)));
            assertThat(read).containsExactlyInAnyOrderElementsOf(given);
        });
    }

    private static void assertReceives(Channels ours, List<String> ready, String channel, JsonNode messages) {
        ours.deliver(() -> true, (message, id) -> ready.add(id + " " + hex(message)));
        List<String> got =
                ready.stream().filter(line -> line.startsWith(channel)).toList();
        List<String> wanted = items(messages).map(m -> channel + m.asText()).toList();
        ready.removeAll(got);
        assertThat(got).containsExactlyInAnyOrderElementsOf(wanted);
        if (!channel.equals("1 ")) {
            assertThat(got).isEqualTo(wanted);
        }
    }

    private static void assertAgrees(Channels ours, Channels peer, List<Packet.Range> acknowledged, JsonNode packets)
            throws RenetException {
        List<byte[]> sent = new ArrayList<>();
        ours.write(packet -> sent.add(Arrays.copyOf(packet.array(), packet.limit())), SECOND_NS);
        for (byte[] packet : sent) {
            acknowledged.addAll(((Packet.Ack) PacketCodec.read(packet)).ranges());
        }
        for (JsonNode hex : packets) {
            Packet packet = PacketCodec.read(bytes(hex));
            assertThat(written(packet)).isEqualTo(hex.asText());
            peer.receive(bytes(hex), 0);
            if (packet instanceof Packet.Ack ack) {
                assertThat(ack.ranges())
                        .allSatisfy(theirs -> assertThat(acknowledged)
                                .anyMatch(range -> range.low() <= theirs.low() && theirs.high() <= range.high()));
            }
        }
    }
}
