package dev.statewire.transport.udp;

import dev.statewire.transport.udp.netcode.ConnectionParameters;
import dev.statewire.transport.udp.netcode.Netcode;
import dev.statewire.transport.udp.netcode.PrivateToken;
import dev.statewire.transport.udp.netcode.PublicToken;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;

/** Makes connect tokens for any netcode server whose key it has. The key of unsecure mode is 32 zero bytes. */
public final class TokenIssuer {
    /** Time enough to use a token, and little to steal one. */
    private static final Duration LIFE = Duration.ofSeconds(30);

    private final byte[] key;
    private final long protocolId;
    private final InstantSource clock;
    private final Duration life;

    /** For the server with this 32-byte key, which is copied, and this protocol id. */
    public TokenIssuer(byte[] key, long protocolId) {
        this(key, protocolId, InstantSource.system());
    }

    TokenIssuer(byte[] key, long protocolId, InstantSource clock) {
        this(key, protocolId, clock, LIFE);
    }

    TokenIssuer(byte[] key, long protocolId, InstantSource clock, Duration life) {
        this.life = life;
        this.key = key.clone();
        this.protocolId = protocolId;
        this.clock = clock;
    }

    /**
     * A token with fresh keys, good for one connection within 30 seconds.
     *
     * @param timeout the silence after which both ends give the connection up
     * @param userData at most 256 bytes
     */
    public byte[] issue(
            long clientId, List<InetSocketAddress> servers, Duration timeout, byte[] userData, TokenForm form) {
        ConnectionParameters parameters = new ConnectionParameters(
                (int) Math.max(1, timeout.plusMillis(999).toSeconds()),
                servers,
                Netcode.random(Netcode.KEY_BYTES),
                Netcode.random(Netcode.KEY_BYTES));
        long now = clock.instant().getEpochSecond();
        return PublicToken.issue(
                new PrivateToken(clientId, parameters, userData),
                key,
                protocolId,
                now,
                now + life.toSeconds(),
                form == TokenForm.RENET);
    }
}
