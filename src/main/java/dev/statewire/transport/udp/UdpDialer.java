package dev.statewire.transport.udp;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Internal;
import dev.statewire.internal.Text;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.Alarm;
import dev.statewire.transport.udp.netcode.ClientHandshake;
import dev.statewire.transport.udp.netcode.Netcode;
import dev.statewire.transport.udp.netcode.NetcodeConnection;
import dev.statewire.transport.udp.netcode.PrivateToken;
import dev.statewire.transport.udp.netcode.PublicToken;
import dev.statewire.transport.udp.renet.Channels;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** Opens links over UDP. Each gets a fresh connect token and a new local port. */
@SuppressWarnings("FutureReturnValueIgnored") // Every failure ends in the future that is returned.
public final class UdpDialer implements Dialer {
    /** Where connect tokens come from. */
    @FunctionalInterface
    public interface Tokens {
        /**
         * A token in either form; {@code credential} is the client's own token, if it has one. The future is cancelled
         * if the attempt is given up.
         */
        CompletableFuture<byte[]> fetch(Address address, @Nullable String credential);
    }

    /** As renet's own client has them. The life allows for a server whose clock is ahead. */
    private static final Duration UNSECURE_LIFE = Duration.ofMinutes(5);

    private static final Duration UNSECURE_TIMEOUT = Duration.ofSeconds(15);

    private final Tokens tokens;
    private final Function<Loop, CompletableFuture<DatagramPort>> ports;

    /** Asks this server's {@code POST /api/connect}. */
    public UdpDialer(URI server) {
        this(server, null);
    }

    /** The same, with this trust for https unless it is null. */
    public UdpDialer(URI server, @Nullable SSLContext tls) {
        this(new HttpTokens(server, tls));
    }

    /** Gets each connect token from this source, over real sockets. */
    public UdpDialer(Tokens tokens) {
        this(tokens, NettyPort::forClient);
    }

    /** With ports of the caller's making, each on the loop that is given. */
    public UdpDialer(Tokens tokens, Function<Loop, CompletableFuture<DatagramPort>> ports) {
        this.tokens = tokens;
        this.ports = ports;
    }

    /**
     * Dials a renet server that is in unsecure mode, or such a port of a Statewire server, with tokens of its own making.
     *
     * @param clientId no other client of the server may have it
     * @param userData at most 256 bytes
     * @throws IllegalArgumentException if there are more, or the server's name has not been resolved
     */
    public static UdpDialer unsecure(InetSocketAddress server, long protocolId, long clientId, byte[] userData) {
        if (server.isUnresolved()) {
            throw new IllegalArgumentException(Text.quoted(server.getHostString()) + " is not a known host");
        }
        byte[] data = PrivateToken.padded(userData);
        TokenIssuer issuer =
                new TokenIssuer(new byte[Netcode.KEY_BYTES], protocolId, InstantSource.system(), UNSECURE_LIFE);
        return new UdpDialer((address, credential) -> CompletableFuture.completedFuture(
                issuer.issue(clientId, List.of(server), UNSECURE_TIMEOUT, data, TokenForm.RENET)));
    }

    @Override
    @Internal
    public CompletableFuture<Link> dialRaw(
            Loop loop, Address address, @Nullable String credential, LinkLimits limits, CompletionStage<?> abandoned) {
        return dial(loop, address, credential, limits, abandoned);
    }

    @Override
    public CompletableFuture<Link> dial(Loop loop, Address address, @Nullable String credential, LinkLimits limits) {
        return dial(loop, address, credential, limits, new CompletableFuture<>());
    }

    @Override
    public CompletableFuture<Link> dial(
            Loop loop, Address address, @Nullable String credential, LinkLimits limits, CompletionStage<?> abandoned) {
        return CompletableFuture.completedFuture(address)
                .thenCompose(same -> {
                    CompletableFuture<byte[]> fetched = tokens.fetch(address, credential);
                    abandoned.thenRun(() -> fetched.cancel(true));
                    return fetched;
                })
                .thenApply(PublicToken::read)
                .thenCompose(token -> ports.apply(loop)
                        .thenComposeAsync(port -> new Attempt(port, token, address, limits).start(abandoned), loop));
    }

    private static final class Attempt {
        private final DatagramPort port;
        private final Address address;
        private final LinkLimits limits;
        private final ClientHandshake handshake;
        private final Alarm alarm;
        private final CompletableFuture<Link> result = new CompletableFuture<>();

        Attempt(DatagramPort port, PublicToken token, Address address, LinkLimits limits) {
            this.port = port;
            this.address = address;
            this.limits = limits;
            this.handshake = new ClientHandshake(
                    token, limits.idleTimeout().toNanos(), port.loop().nowNs());
            this.alarm = new Alarm(port.loop(), this::advance);
        }

        CompletableFuture<Link> start(CompletionStage<?> abandoned) {
            port.listen(this::receive);
            abandoned.thenRunAsync(() -> fail("the attempt was given up"), port.loop());
            advance();
            return result;
        }

        private void advance() {
            long nextNs = handshake.advance(
                    (datagram, to) -> port.send(List.of(datagram), to),
                    port.loop().nowNs());
            String failure = handshake.failure();
            if (failure == null) {
                alarm.ringBy(nextNs);
            } else {
                fail(failure);
            }
        }

        private void fail(String why) {
            if (!result.isDone()) {
                alarm.cancel();
                port.close();
                result.completeExceptionally(new ConnectException(why));
            }
        }

        private void receive(byte[] datagram, InetSocketAddress from) {
            if (result.isDone()) {
                return;
            }
            NetcodeConnection connection =
                    handshake.receive(datagram, from, port.loop().nowNs());
            if (connection == null) {
                advance();
                return;
            }
            alarm.cancel();
            UdpLink link = new UdpLink(
                    port.loop(),
                    new UdpLink.Route(port, from, address.path(), null),
                    connection,
                    new Channels(limits, Channels.DEFAULT_PASS_BYTES),
                    ended -> port.close());
            port.listen((next, sender) -> {
                if (sender.equals(from)) {
                    link.arrive(next);
                }
            });
            link.flush();
            result.complete(link);
        }
    }
}
