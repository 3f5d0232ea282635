package dev.statewire.server;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import dev.statewire.settings.SettingException;
import dev.statewire.settings.Settings;
import dev.statewire.transport.udp.DatagramPort;
import dev.statewire.transport.udp.UdpOptions;
import dev.statewire.transport.udp.UdpTransport;
import io.quarkus.runtime.StartupEvent;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.microprofile.config.Config;
import org.jboss.logging.Logger;

/** Opens the UDP ports that the settings ask for. */
@Singleton
final class UdpPorts {
    private static final Logger LOG = Logger.getLogger(UdpPorts.class);
    private static final Pattern HOST_AND_PORT = Pattern.compile("(\\[.+]|[^:]+):(\\d{1,5})");
    private static final int MAX_ADDRESSES = 32;

    private final List<DatagramPort> ports = new ArrayList<>();
    private final List<UdpTransport> transports = new ArrayList<>();
    private final UdpSettings settings;

    UdpPorts(UdpSettings settings, Settings general, ConfiguredLimits limits, Config config) {
        this.settings = settings;
        if (general.mode() == Settings.Mode.RUN) {
            return;
        } else if (settings.passBytes() < 1) {
            throw new SettingException("statewire.udp.pass-bytes", "must be at least 1");
        }
        String host = settings.host().orElseGet(() -> config.getValue("quarkus.http.host", String.class));
        List<String> published = settings.publicAddress().orElse(List.of());
        settings.port().ifPresent(port -> {
            UdpOptions options = UdpOptions.allRooms().maxClients(limits.connections());
            open("statewire.udp.", host, port, published, options);
        });
        List<String> hosts =
                published.stream().map(name -> split(name, 0).getHostString()).toList();
        settings.raw().forEach((endpoint, raw) -> {
            String prefix = "statewire.udp.raw." + endpoint + ".";
            open(prefix, host, raw.port(), raw.publicAddress().orElse(hosts), options(prefix, endpoint, raw));
        });
    }

    private static UdpOptions options(String prefix, String endpoint, UdpSettings.Raw raw) {
        String id = raw.protocolId().toLowerCase(Locale.ROOT);
        UdpOptions options = UdpOptions.oneRoom(
                        checked(prefix + "room", "is not a room's name", () -> new Address(endpoint, raw.room())),
                        checked(
                                prefix + "protocol-id",
                                "is not an unsigned 64-bit number",
                                () -> id.startsWith("0x")
                                        ? Long.parseUnsignedLong(id.substring(2), 16)
                                        : Long.parseUnsignedLong(id)))
                .maxClients(raw.maxClients());
        if (raw.unsecure() && raw.key().isPresent()) {
            throw new SettingException(prefix + "key", "has no use in unsecure mode; drop one of the two");
        }
        raw.key()
                .ifPresent(key -> checked(
                        prefix + "key",
                        "is not 32 bytes in hexadecimal or base64",
                        () -> options.key(
                                key.length() == 64
                                        ? HexFormat.of().parseHex(key)
                                        : Base64.getDecoder().decode(key))));
        return raw.unsecure() ? options.unsecure() : options;
    }

    private static <T> T checked(String setting, String problem, Supplier<T> value) {
        try {
            return value.get();
        } catch (IllegalArgumentException e) {
            throw new SettingException(setting, problem); // Without the cause, which may quote a key.
        }
    }

    private void open(String prefix, String host, int number, List<String> published, UdpOptions options) {
        DatagramPort port;
        try {
            port = DatagramPort.bind(new InetSocketAddress(host, number));
        } catch (UncheckedIOException | IllegalArgumentException e) {
            close();
            throw new SettingException(
                    prefix + "port", "cannot listen on UDP " + host + ":" + number + ": " + Causes.describe(e), e);
        }
        ports.add(port);
        List<InetSocketAddress> addresses = published.stream()
                .flatMap(name -> resolve(prefix, name, port.address().getPort()).stream())
                .limit(MAX_ADDRESSES)
                .toList();
        transports.add(new UdpTransport(port, options.publicAddresses(addresses).passBytes(settings.passBytes())));
    }

    private static List<InetSocketAddress> resolve(String prefix, String name, int usualPort) {
        try {
            InetSocketAddress named = split(name, usualPort);
            return Arrays.stream(InetAddress.getAllByName(named.getHostString()))
                    .map(address -> new InetSocketAddress(address, named.getPort()))
                    .toList();
        } catch (UnknownHostException e) {
            throw new SettingException(prefix + "public-address", Text.quoted(name) + " is not a known host", e);
        }
    }

    private static InetSocketAddress split(String name, int usualPort) {
        Matcher both = HOST_AND_PORT.matcher(name.strip());
        return both.matches()
                ? checked(
                        "statewire.udp.public-address",
                        "has no valid port",
                        () -> InetSocketAddress.createUnresolved(both.group(1), Integer.parseInt(both.group(2))))
                : InetSocketAddress.createUnresolved(name.strip(), usualPort);
    }

    List<UdpTransport> transports() {
        return List.copyOf(transports);
    }

    /** The room's own port, or else the one that serves all. */
    Optional<UdpTransport> serving(Address address) {
        return transports.stream()
                .filter(port -> port.room().equals(Optional.of(address)))
                .findFirst()
                .or(() -> transports.stream()
                        .filter(port -> port.room().isEmpty())
                        .findFirst());
    }

    void requireRawEndpoints(List<Endpoint<?, ?>> served) {
        transports.stream()
                .flatMap(port -> port.room().stream())
                .map(Address::endpoint)
                .forEach(name -> {
                    if (served.stream()
                            .noneMatch(endpoint ->
                                    endpoint.isRaw() && endpoint.name().equals(name))) {
                        throw new SettingException("statewire.udp.raw." + name, "no raw endpoint has that name");
                    }
                });
    }

    // Last, so that a start which fails says only why.
    void announce(@Observes @Priority(Integer.MAX_VALUE) StartupEvent event) {
        for (UdpTransport port : transports) {
            boolean unsecure = port.room()
                    .map(room -> settings.raw().get(room.endpoint()))
                    .filter(UdpSettings.Raw::unsecure)
                    .isPresent();
            LOG.infof(
                    "UDP on %s:%d serves %s%s",
                    port.address().getHostString(),
                    port.address().getPort(),
                    port.room().map(Address::toString).orElse("all rooms"),
                    unsecure ? ", in unsecure mode: anyone can join" : "");
        }
    }

    void close() {
        ports.forEach(DatagramPort::close);
    }
}
