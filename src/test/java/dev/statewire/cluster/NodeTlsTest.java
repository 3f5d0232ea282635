package dev.statewire.cluster;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.LogLines;
import dev.statewire.internal.Json;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.internal.NettyLoop;
import dev.statewire.update.signature.LoopbackCertificate;
import io.quarkus.tls.BaseTlsConfiguration;
import io.vertx.core.net.KeyCertOptions;
import io.vertx.core.net.SSLOptions;
import io.vertx.core.net.TrustOptions;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class NodeTlsTest {
    private static final JsonNode BODY = Json.mapper().valueToTree(List.of(1));

    private final List<Peers> nodes = new ArrayList<>();
    private final LogLines log = new LogLines();

    @AfterEach
    void close() {
        nodes.forEach(Peers::stop);
        nodes.forEach(Peers::close);
        log.close();
    }

    private static NodeTls tls(LoopbackCertificate own, LoopbackCertificate trusted) throws Exception {
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(trusted.trustStore());
        return new NodeTls(Optional.of(new BaseTlsConfiguration() {
            @Override
            public KeyCertOptions getKeyStoreOptions() {
                return KeyCertOptions.wrap(own.keys());
            }

            @Override
            public TrustOptions getTrustStoreOptions() {
                return TrustOptions.wrap(trust);
            }

            @Override
            public SSLOptions getSSLOptions() {
                return new SSLOptions().setEnabledSecureTransportProtocols(Set.of("TLSv1.3"));
            }

            @Override
            public SSLContext createSSLContext() throws GeneralSecurityException {
                SSLContext context = SSLContext.getInstance("TLS");
                context.init(own.keys().getKeyManagers(), trust.getTrustManagers(), null);
                return context;
            }
        }));
    }

    /** It is called by a name that its certificate does not have. */
    private Peers node(LoopbackCertificate certificate) throws Exception {
        NodeTls tls = certificate == null ? new NodeTls(Optional.empty()) : tls(certificate, certificate);
        Peers node = new Peers(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                "localhost",
                tls,
                NettyLoop.shared().netty().parent(),
                () -> 0);
        nodes.add(node);
        node.admitWhile(() -> true);
        node.answers.put("same", CompletableFuture::completedFuture);
        node.start(new LinkLimits(1 << 16, ofSeconds(15), ByteBudget.unlimited()), link -> {});
        return node;
    }

    private static JsonNode ask(Peers caller, Peers called) {
        return caller.at(called.url(), called.key()).ask("same", BODY).join();
    }

    @Test
    void aNodeTrustsItsAuthorityAndNoOther() throws Exception {
        LoopbackCertificate ours = LoopbackCertificate.create();
        Peers called = node(ours);

        assertThat(called.url()).hasScheme("wss");
        assertThat(ask(node(ours), called)).isEqualTo(BODY);
        assertThat(ask(called, node(null))).isEqualTo(BODY);
        assertThatThrownBy(() -> ask(node(LoopbackCertificate.create()), called))
                .hasMessageContaining("certific");
        assertThatThrownBy(() -> ask(node(null), called)).hasMessageContaining("quarkus.tls.nodes.trust-store");
        await().untilAsserted(() -> assertThat(log.lines)
                .filteredOn(line -> line.contains(called.url() + " cannot be called"))
                .hasSize(2));
    }

    @Test
    void aConfigurationThatWouldTrustThePublicAuthoritiesStopsTheStart() {
        assertThatThrownBy(() -> new NodeTls(Optional.of(new BaseTlsConfiguration() {})))
                .hasMessageStartingWith("quarkus.tls.nodes.trust-store: ");
    }

    @Test
    void itServesOnlyTheProtocolsThatAreSet() throws Exception {
        LoopbackCertificate ours = LoopbackCertificate.create();

        assertThat(tls(ours, ours).server().get().getEnabledProtocols()).containsExactly("TLSv1.3");
    }

    @Test
    void aCertificateThatItsOwnTrustStoreRefusesStopsTheStart() {
        assertThatThrownBy(() -> tls(LoopbackCertificate.create(), LoopbackCertificate.create()))
                .hasMessageStartingWith("quarkus.tls.nodes: ")
                .hasMessageContaining("certific");
    }
}
