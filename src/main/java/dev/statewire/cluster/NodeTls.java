package dev.statewire.cluster;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.internal.Causes;
import dev.statewire.settings.SettingException;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.websocket.WebSocketDialer;
import io.quarkus.tls.CertificateUpdatedEvent;
import io.quarkus.tls.TlsConfiguration;
import io.quarkus.tls.TlsConfigurationRegistry;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.net.URI;
import java.util.Optional;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * TLS between nodes, from {@code quarkus.tls.nodes}. A node with a key serves it, and one with a trust store can call those
 * that do, so a cluster can change over in two rolling updates. Nodes are called by addresses that no certificate names:
 * whoever the trust store vouches for is a node.
 */
@Singleton
final class NodeTls {
    private static final String NAME = "nodes";

    private final boolean serves;

    /** Null if there is no such configuration. */
    private volatile @Nullable SSLContext context;

    @Inject
    NodeTls(TlsConfigurationRegistry registry) {
        this(registry.get(NAME));
    }

    NodeTls(Optional<TlsConfiguration> configured) {
        TlsConfiguration set = configured.orElse(null);
        serves = set != null && set.getKeyStoreOptions() != null;
        if (set != null && (set.getTrustStoreOptions() == null || set.isTrustAll())) {
            throw new SettingException(
                    "quarkus.tls.nodes.trust-store",
                    "must name the authority that signs the nodes' certificates, and no other");
        } else if (set != null) {
            load(set);
        }
    }

    private void load(TlsConfiguration set) {
        try {
            context = set.createSSLContext();
        } catch (Exception e) {
            throw new SettingException("quarkus.tls.nodes", Causes.describe(e), e);
        }
    }

    void reload(@Observes CertificateUpdatedEvent renewed) {
        if (renewed.name().equals(NAME)) {
            load(renewed.tlsConfiguration());
        }
    }

    /** Null if this node serves in clear text. */
    @Nullable
    Supplier<SSLContext> server() {
        return serves ? () -> requireNonNull(context) : null;
    }

    /** With no trust store it fails, and says so, at a node that serves TLS. */
    Dialer dialer(URI node) {
        SSLContext trust = context;
        return trust == null && node.getScheme().equals("wss")
                ? (loop, address, token, limits) -> failedFuture(
                        new IOException(node + " serves TLS, and this node has no quarkus.tls.nodes.trust-store"))
                : WebSocketDialer.withAnyName(node, trust);
    }
}
