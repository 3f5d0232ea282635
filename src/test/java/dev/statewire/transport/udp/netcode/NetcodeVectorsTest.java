package dev.statewire.transport.udp.netcode;

import static dev.statewire.Vectors.bytes;
import static dev.statewire.Vectors.each;
import static dev.statewire.Vectors.hex;
import static dev.statewire.Vectors.items;
import static dev.statewire.Vectors.unsigned;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.Vectors;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Against what C netcode 1.4.0 and renetcode 2.0.0 wrote. */
class NetcodeVectorsTest {
    private static final JsonNode VECTORS = Vectors.load("netcode.json", """
            {'protocol_id': '1234605616436508552',
            'client_to_server_key': '6c8169f6daa0fbe16ae8ee67eba5096f18c5f1c3284b714ecf5d2ffa8d09c160',
            'server_to_client_key': 'baf9d2ebecddadd9758e9b86d3fb6d56d4fa657538bcda3fe1a40fbc45fcccc7',
            'packets': [
              {'type': 'keep_alive', 'sequence': '0', 'key': 'server_to_client_key', 'body': '0300000020000000',
               'produced_by': ['c'], 'hex': '1400657694b04f2c3041a7371b9392564bbecabe0f1c1bb2cbbd'},
              {'type': 'keep_alive', 'sequence': '0', 'key': 'server_to_client_key', 'body': '0300000020000000',
               'produced_by': ['renetcode'], 'hex': '04657694b04f2c3041f97dc62866a1b3bad74df497d7bcefa7'},
              {'type': 'payload', 'sequence': '141', 'key': 'client_to_server_key', 'body': '00000200010005429e721c03',
               'produced_by': ['c', 'renetcode'], 'hex': '158d77a9f0ad732b2721f3f8283f9dafe97203afeec228962e13fe2c8f84'}]}
            """);

    private static final long PROTOCOL = unsigned(VECTORS.get("protocol_id"));

    private static boolean isBy(JsonNode vector, String implementation) {
        return items(vector.get("produced_by")).anyMatch(name -> name.asText().equals(implementation));
    }

    private static List<Boolean> forms(JsonNode vector) {
        return items(vector.get("produced_by"))
                .map(name -> name.asText().equals("renetcode"))
                .toList();
    }

    private static PrivateToken secret(JsonNode token) throws UnknownHostException {
        List<InetSocketAddress> servers = new ArrayList<>();
        for (JsonNode address : token.get("server_addresses")) {
            URI server = URI.create("udp://" + address.asText());
            servers.add(new InetSocketAddress(InetAddress.getAllByName(server.getHost())[0], server.getPort()));
        }
        ConnectionParameters terms = new ConnectionParameters(
                token.get("timeout_seconds").asInt(),
                servers,
                bytes(VECTORS.get("client_to_server_key")),
                bytes(VECTORS.get("server_to_client_key")));
        return new PrivateToken(unsigned(token.get("client_id")), terms, bytes(token.get("user_data")));
    }

    private static byte[] issued(JsonNode token, boolean renet) throws UnknownHostException {
        return PublicToken.issue(
                secret(token),
                bytes(token.get("private_key")),
                PROTOCOL,
                unsigned(token.get("create_timestamp")),
                unsigned(token.get("expire_timestamp")),
                bytes(token.get("nonce")),
                renet);
    }

    /** The start of the example in the IETF's XChaCha draft, whose key and nonce count up from 0x80 and 0x40. */
    @Test
    void theLongNonceGivesXChaCha20() {
        byte[] key = new byte[32];
        byte[] nonce = new byte[24];
        for (int i = 0; i < key.length; i++) {
            key[i] = (byte) (0x80 + i);
            nonce[i % nonce.length] = (byte) (0x40 + i % nonce.length);
        }
        byte[] sealed = Aead.extended(key, nonce)
                .seal(Aead.sequenceOf(nonce), new byte[0], "Ladies and Gentl".getBytes(US_ASCII));
        assertThat(sealed).startsWith(HexFormat.of().parseHex("bd6d179d3e83d43b9576579493c0e939"));
    }

    @TestFactory
    Stream<DynamicTest> tokens() {
        // These run to kilobytes each, so they come with -Dvectors alone.
        return System.getProperty("vectors") == null
                ? Stream.empty()
                : Stream.concat(
                        each(VECTORS, "connect_tokens", NetcodeVectorsTest::assertConnectToken),
                        each(VECTORS, "challenge_tokens", NetcodeVectorsTest::assertChallengeToken));
    }

    private static void assertConnectToken(JsonNode token) throws UnknownHostException {
        PrivateToken secret = secret(token);
        byte[] key = bytes(token.get("private_key"));
        byte[] nonce = bytes(token.get("nonce"));
        long expires = unsigned(token.get("expire_timestamp"));
        for (JsonNode part : token.get("private")) {
            for (boolean renet : forms(part)) {
                assertThat(secret.plain(renet)).isEqualTo(Arrays.copyOf(bytes(part.get("private_plain")), 1008));
                assertThat(secret.seal(key, PROTOCOL, expires, nonce, renet))
                        .isEqualTo(bytes(part.get("private_encrypted")));
            }
            PrivateToken opened =
                    PrivateToken.open(bytes(part.get("private_encrypted")), key, PROTOCOL, expires, nonce);
            assertThat(opened.plain(false)).startsWith(bytes(part.get("private_plain")));
        }
        for (JsonNode whole : token.get("public")) {
            for (boolean renet : forms(whole)) {
                assertThat(hex(issued(token, renet))).isEqualTo(whole.get("hex").asText());
            }
            PublicToken read = PublicToken.read(bytes(whole.get("hex")));
            assertThat(read.parameters().servers())
                    .isEqualTo(secret.parameters().servers());
            assertThat(read.parameters().serverKey())
                    .isEqualTo(secret.parameters().serverKey());
            assertThat(read.expires()).isEqualTo(expires);
        }
    }

    private static void assertChallengeToken(JsonNode token) {
        byte[] body = new Challenges(bytes(VECTORS.get("challenge_key")))
                .make(unsigned(token.get("sequence")), unsigned(token.get("client_id")), bytes(token.get("user_data")));
        assertThat(Netcode.wrap(body).getLong()).isEqualTo(unsigned(token.get("sequence")));
        assertThat(body).hasSize(308).endsWith(bytes(token.get("encrypted")));
    }

    @TestFactory
    Stream<DynamicTest> packets() {
        return each(VECTORS, "packets", vector -> {
            byte[] packet = bytes(vector.get("hex"));
            PacketType type = PacketType.valueOf(vector.get("type").asText().toUpperCase(Locale.ROOT));
            assertThat(Netcode.couldBePacket(packet.length, packet[0])).isTrue();
            assertThat(PacketType.of(packet[0])).isEqualTo(type);
            if (type == PacketType.REQUEST) {
                JsonNode token = VECTORS.get("connect_tokens")
                        .get(vector.get("connect_token_index").asInt());
                for (boolean renet : forms(vector)) {
                    assertThat(PublicToken.read(issued(token, renet)).request()).isEqualTo(packet);
                }
                return;
            }
            PacketKey key = new PacketKey(bytes(VECTORS.get(vector.get("key").asText())), PROTOCOL);
            long sequence = unsigned(vector.get("sequence"));
            assertThat(PacketKey.sequenceOf(packet)).isEqualTo(sequence);
            assertThat(key.open(packet)).isEqualTo(bytes(vector.get("body")));
            // renetcode writes sequence 0 in no bytes. That is read, and never written.
            if (sequence != 0 || isBy(vector, "c")) {
                assertThat(key.seal(type, sequence, ByteBuffer.wrap(bytes(vector.get("body")))))
                        .isEqualTo(packet);
            }
            packet[packet.length - 1] ^= 1;
            assertThat(key.open(packet)).isNull();
        });
    }
}
