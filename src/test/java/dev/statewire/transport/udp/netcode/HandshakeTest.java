package dev.statewire.transport.udp.netcode;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

class HandshakeTest implements ServerHandshake.Host {
    private static final long TIMEOUT_NS = 5_000_000_000L;
    private static final byte[] KEY = Netcode.random(32);
    private static final InetSocketAddress SERVER = at(1);

    private final List<byte[]> fromClient = new ArrayList<>();
    private final List<byte[]> fromServer = new ArrayList<>();
    private ServerHandshake server = start();
    private NetcodeConnection atServer;
    private boolean full;
    private long lastNs;
    private long epochSeconds = 1000;

    private static InetSocketAddress at(int port) {
        return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
    }

    private ServerHandshake start() {
        return new ServerHandshake(this, KEY, 7, SERVER::equals);
    }

    private static PublicToken token(byte[] key, long protocol, InetSocketAddress... servers) {
        ConnectionParameters terms =
                new ConnectionParameters(5, List.of(servers), Netcode.random(32), Netcode.random(32));
        return PublicToken.read(
                PublicToken.issue(new PrivateToken(9, terms, new byte[0]), key, protocol, 1000, 1030, false));
    }

    @Override
    public boolean hasSlot(long clientId, InetSocketAddress from) {
        return !full;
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
    public void send(byte[] datagram, InetSocketAddress to) {
        assertThat(datagram.length).isLessThan(fromClient.get(fromClient.size() - 1).length);
        fromServer.add(datagram);
    }

    @Override
    public void connected(int index, PrivateToken token, InetSocketAddress from, NetcodeConnection line) {
        atServer = line;
        line.keepAlive(fromServer::add, lastNs);
    }

    private void toServer(byte[] datagram, InetSocketAddress from, long nowNs) {
        lastNs = nowNs;
        fromClient.add(datagram);
        server.receive(datagram, from, TIMEOUT_NS, nowNs, epochSeconds);
    }

    /** The client's connection, or why it has none. */
    private Object connect(PublicToken token, InetSocketAddress from) {
        ClientHandshake client = new ClientHandshake(token, TIMEOUT_NS, 0);
        int read = fromServer.size();
        for (long nowNs = 0; client.failure() == null; nowNs += 100_000_000) {
            long at = nowNs;
            client.advance(
                    (datagram, to) -> {
                        if (to.equals(SERVER)) {
                            toServer(datagram, from, at);
                        }
                    },
                    nowNs);
            for (; read < fromServer.size(); read++) {
                NetcodeConnection line = client.receive(fromServer.get(read), SERVER, nowNs);
                if (line != null) {
                    return line;
                }
            }
        }
        return client.failure();
    }

    @Test
    void aClientMovesOnToTheNextServerAndItsPayloadsArriveOnce() {
        NetcodeConnection client = (NetcodeConnection) connect(token(KEY, 7, at(2), SERVER), at(100));
        List<byte[]> sent = new ArrayList<>();
        client.send(ByteBuffer.wrap(new byte[] {42}), sent::add, 0);
        byte[] forged = sent.get(0).clone();
        forged[forged.length - 1]++;
        assertThat(atServer.receive(forged, 0)).isNull();
        assertThat(atServer.receive(sent.get(0), 0)).containsExactly(42);
        assertThat(atServer.receive(sent.get(0), TIMEOUT_NS - 1)).isNull();
        assertThat(atServer.endReason(TIMEOUT_NS - 1)).isNull();
        assertThat(atServer.endReason(TIMEOUT_NS)).contains("nothing heard");
    }

    @Test
    void aWrongTokenGetsNoAnswerAtAll() {
        connect(token(new byte[32], 7, SERVER), at(100));
        connect(token(KEY, 8, SERVER), at(100));
        toServer(token(KEY, 7, at(2)).request(), at(100), 0);
        epochSeconds = 1030;
        assertThat(connect(token(KEY, 7, SERVER), at(100))).asString().startsWith("no answer");
        assertThat(fromServer).isEmpty();
    }

    @Test
    void aFullServerDenies() {
        full = true;
        assertThat(connect(token(KEY, 7, SERVER), at(100))).asString().startsWith("denied");
    }

    @Test
    void aTokenMakesOneConnectionAndARecordedHandshakeNone() {
        PublicToken token = token(KEY, 7, SERVER);
        connect(token, at(100));
        List<byte[]> recorded = List.copyOf(fromClient);
        atServer = null;
        assertThat(connect(token, at(101))).isInstanceOf(String.class);
        assertThat(connect(token, at(100))).isInstanceOf(String.class);
        server = start();
        recorded.forEach(datagram -> toServer(datagram, at(100), 0));
        assertThat(atServer).isNull();
    }

    @Test
    void noNonceRepeatsWhenATokenMeetsARestartedServer() {
        PublicToken token = token(KEY, 7, SERVER);
        for (int restarts = 0; restarts < 20; restarts++) {
            server = start();
            NetcodeConnection client = (NetcodeConnection) connect(token, at(100));
            client.disconnect(fromClient::add, 0);
            atServer.send(ByteBuffer.allocate(1), fromServer::add, 0);
        }
        for (List<byte[]> direction : List.of(fromClient, fromServer)) {
            assertThat(direction.stream().filter(PacketKey::isSealed).map(PacketKey::sequenceOf))
                    .hasSizeGreaterThan(60)
                    .doesNotHaveDuplicates();
        }
    }

    @Test
    void theReplayWindowAgreesWithASetRightUpToTheLastNumber() {
        Random random = new Random(1);
        for (long start : new long[] {0, Long.MAX_VALUE - 5_000, -12_000}) {
            ReplayWindow window = new ReplayWindow();
            Set<Long> seen = new HashSet<>();
            long highest = 0;
            while (highest < 11_400) {
                long offset = Math.max(0, highest + random.nextInt(-400, random.nextInt(50) == 0 ? 600 : 20));
                boolean fresh = offset > highest - 256 && seen.add(offset);
                assertThat(window.isNew(start + offset)).isEqualTo(fresh);
                if (fresh) {
                    window.add(start + offset);
                    highest = Math.max(highest, offset);
                }
            }
        }
    }
}
