package dev.statewire.server.http;

import dev.statewire.internal.LogThrottle;
import dev.statewire.internal.Text;
import dev.statewire.server.RoomSettings;
import dev.statewire.settings.Settings;
import dev.statewire.transport.websocket.WebSocketTransport;
import io.netty.util.NetUtil;
import io.quarkus.runtime.LaunchMode;
import io.quarkus.vertx.http.ManagementInterface;
import io.vertx.core.net.HostAndPort;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.net.InetAddress;
import java.time.InstantSource;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.microprofile.config.Config;
import org.jspecify.annotations.Nullable;

/**
 * Has {@code demo} and dev mode, which admit everyone, answer only to names of this machine. Any site can point a name of its
 * own at 127.0.0.1, and its pages would then count as this server's.
 */
@Singleton
final class KnownHosts {

    private final boolean enforced;
    private final Set<String> configured;
    private final LogThrottle log = new LogThrottle(System.getLogger("dev.statewire.server"), InstantSource.system());

    KnownHosts(Settings settings, RoomSettings rooms, Config config) {
        this.enforced =
                settings.mode() == Settings.Mode.DEMO || LaunchMode.current().isDev();
        this.configured = Stream.of(
                        settings.hosts().orElse(List.of()),
                        rooms.origins().orElse(List.of()).stream()
                                .filter(origin -> !Set.of("*", WebSocketTransport.LOOPBACK)
                                        .contains(origin.strip()))
                                .toList(),
                        List.of(config.getValue("quarkus.http.host", String.class)))
                .flatMap(List::stream)
                .map(KnownHosts::nameIn)
                .collect(Collectors.toSet());
    }

    /** Without a scheme, a port, brackets or a last dot. */
    private static String nameIn(String hostOrOrigin) {
        String name = hostOrOrigin.strip().toLowerCase(Locale.ROOT).replaceAll("^\\w+://|/.*", "");
        return NetUtil.isValidIpV6Address(name)
                ? name.replaceAll("[\\[\\]]", "")
                : name.replaceAll(":\\d+$", "").replaceAll("[\\[\\]]|\\.$", "");
    }

    void install(@Observes Router router) {
        if (enforced) {
            router.route().order(Integer.MIN_VALUE).handler(this::check);
        }
    }

    void installForManagement(@Observes ManagementInterface management) {
        install(management.router());
    }

    private void check(RoutingContext context) {
        HostAndPort named = context.request().authority();
        String reachedAt = context.request().connection().localAddress(true).hostAddress();
        // A browser always names one.
        if (named == null || admits(named.host(), reachedAt)) {
            context.next();
            return;
        }
        String why = "demo and dev mode do not answer to the host " + Text.quoted(named.host())
                + "; if it is yours, add it to statewire.hosts";
        log.warn(() -> "Refused a request: " + why);
        context.response()
                .setStatusCode(403)
                .putHeader("Content-Type", "text/plain; charset=utf-8")
                .end(why + "\n");
    }

    /** @param reachedAt the address of this machine to which the client has connected */
    boolean admits(String host, @Nullable String reachedAt) {
        String name = nameIn(host);
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(name);
        return configured.contains(name)
                || configured.contains("*")
                || name.equals("localhost")
                || name.endsWith(".localhost")
                || (literal != null
                        && (literal.isLoopbackAddress()
                                || literal.getHostAddress().equals(reachedAt)));
    }
}
