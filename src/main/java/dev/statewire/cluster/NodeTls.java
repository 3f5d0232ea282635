package dev.statewire.cluster;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.internal.Causes;
import dev.statewire.internal.LogThrottle;
import dev.statewire.settings.SettingException;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.Link;
import dev.statewire.transport.websocket.WebSocketDialer;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.ssl.SslHandler;
import io.quarkus.tls.CertificateUpdatedEvent;
import io.quarkus.tls.TlsConfiguration;
import io.quarkus.tls.TlsConfigurationRegistry;
import io.vertx.core.net.SSLOptions;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.net.URI;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import org.eclipse.microprofile.config.Config;
import org.jspecify.annotations.Nullable;

/**
 * TLS between nodes, from {@code quarkus.tls.nodes}. A node with a key serves it, and one with a trust store can call those
 * that do, so a cluster can change over in two rolling updates. Nodes are called by addresses that no certificate names:
 * whoever the trust store vouches for is a node.
 */
@Singleton
final class NodeTls {
    private static final String NAME = "nodes";
    private static final String SETTING = "quarkus.tls." + NAME;

    private record Loaded(SSLContext context, @Nullable SSLOptions options) {
        SSLEngine serverEngine() {
            SSLEngine engine = context.createSSLEngine();
            engine.setUseClientMode(false);
            if (options != null) {
                engine.setEnabledProtocols(
                        options.getEnabledSecureTransportProtocols().toArray(String[]::new));
                if (!options.getEnabledCipherSuites().isEmpty()) {
                    engine.setEnabledCipherSuites(
                            options.getEnabledCipherSuites().toArray(String[]::new));
                }
            }
            return engine;
        }

        /** Throws unless a handshake with itself succeeds. A node that no other can call would still be given rooms. */
        void callItself() {
            SSLEngine engine = context.createSSLEngine();
            engine.setUseClientMode(true);
            List<EmbeddedChannel> ends = Stream.of(engine, serverEngine())
                    .map(each -> new EmbeddedChannel(new SslHandler(each)))
                    .toList();
            try {
                for (int turn = 0; !ends.get(turn).outboundMessages().isEmpty(); turn = 1 - turn) {
                    for (Object bytes; (bytes = ends.get(turn).readOutbound()) != null; ) {
                        ends.get(1 - turn).writeInbound(bytes);
                    }
                }
            } finally {
                ends.forEach(EmbeddedChannel::finishAndReleaseAll);
            }
        }
    }

    private final LogThrottle log = new LogThrottle(System.getLogger("dev.statewire.cluster"), InstantSource.system());
    private final boolean serves;

    /** Null if there is no such configuration. */
    private volatile @Nullable Loaded loaded;

    @Inject
    NodeTls(TlsConfigurationRegistry registry, Config config) {
        this(registry.get(NAME));
        for (String name : config.getPropertyNames()) {
            if (!serves
                    && name.replace("\"", "").startsWith(SETTING + ".key")
                    && config.getOptionalValue(name, String.class).isPresent()) {
                throw new SettingException(name, "is no part of a key store, and the nodes would speak in clear text");
            }
        }
    }

    NodeTls(Optional<TlsConfiguration> configured) {
        TlsConfiguration set = configured.orElse(null);
        serves = set != null && set.getKeyStoreOptions() != null;
        if (set != null && (set.getTrustStoreOptions() == null || set.isTrustAll())) {
            throw new SettingException(
                    SETTING + ".trust-store",
                    "must name the authority that signs the nodes' certificates, and no other");
        } else if (set != null) {
            load(set);
        }
    }

    private void load(TlsConfiguration set) {
        try {
            Loaded next = new Loaded(set.createSSLContext(), set.getSSLOptions());
            if (serves) {
                next.callItself();
            }
            loaded = next;
        } catch (Exception e) {
            throw new SettingException(
                    SETTING,
                    "the key, its certificate and the trust store do not work together: " + Causes.describe(e),
                    e);
        }
    }

    void reload(@Observes CertificateUpdatedEvent renewed) {
        if (renewed.name().equals(NAME)) {
            try {
                load(renewed.tlsConfiguration());
            } catch (SettingException e) {
                log.warn(() -> e.getMessage() + ". The earlier ones stay in use");
            }
        }
    }

    /** Null if this node serves in clear text. */
    @Nullable
    Supplier<SSLEngine> server() {
        return serves ? () -> requireNonNull(loaded).serverEngine() : null;
    }

    /** It logs a failure of TLS, since callers only try again. */
    Dialer dialer(URI node) {
        Loaded trust = loaded;
        Dialer sockets = trust == null && node.getScheme().equals("wss")
                ? (loop, address, token, limits) -> failedFuture(
                        new SSLException("it serves TLS, and this node has no " + SETTING + ".trust-store"))
                : WebSocketDialer.withAnyName(node, trust == null ? null : trust.context());
        return (loop, address, token, limits) -> {
            // The caller's timeout must reach this very future, which closes the socket.
            CompletableFuture<Link> link = sockets.dial(loop, address, token, limits);
            var unused = link.whenComplete((opened, failure) -> {
                if (failure instanceof Dialer.Refused
                        || (failure != null
                                && Causes.find(failure, SSLException.class).isPresent())) {
                    log.warn(() -> "The node at " + node + " cannot be called: " + Causes.describe(failure));
                }
            });
            return link;
        };
    }
}
