package dev.statewire.demo;

import dev.statewire.client.Client;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.transport.udp.UdpDialer;
import java.net.URI;
import java.time.Duration;
import picocli.CommandLine.Option;

/** Where a terminal client connects. A token comes from {@code STATEWIRE_TOKEN}, to keep it out of {@code ps}. */
final class ServerOptions {
    @Option(names = "--server", description = "The server. Default: ${DEFAULT-VALUE}")
    URI server = URI.create("http://localhost:8080");

    @Option(names = "--room", description = "The room. Default: ${DEFAULT-VALUE}")
    String room = "lobby";

    @Option(names = "--udp", description = "Connect over UDP, not WebSocket.")
    boolean udp;

    <U, D> Client.Builder<U, D> client(Endpoint<U, D> endpoint) {
        return (udp ? Client.builder(endpoint, new UdpDialer(server)) : Client.builder(endpoint, server))
                .room(room)
                .token(() -> System.getenv("STATEWIRE_TOKEN"))
                .connectTimeout(Duration.ofSeconds(5));
    }
}
