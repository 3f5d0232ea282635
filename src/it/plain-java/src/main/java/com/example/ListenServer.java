package com.example;

import dev.statewire.client.Client;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.room.Authenticator;
import dev.statewire.room.RoomServer;
import dev.statewire.room.RoomType;
import dev.statewire.transport.memory.MemoryTransport;
import dev.statewire.transport.websocket.WebSocketServer;
import dev.statewire.transport.websocket.WebSocketTransport;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Hosts a room, joins it with no socket, and hears a guest who joins over WebSocket. */
public final class ListenServer {
    record Say(String text) {}

    static final Endpoint<Say, Say> TALK = Endpoint.of("talk", Say.class, Say.class);

    private ListenServer() {}

    public static void main(String... args) throws Exception {
        var memory = new MemoryTransport();
        var webSockets = new WebSocketTransport();
        var server = RoomServer.builder(Authenticator.none())
                .room(RoomType.of(TALK, room -> room.on(Say.class, room::broadcastExcept)))
                .transport(memory)
                .transport(webSockets)
                .build()
                .start();
        try (var port = WebSocketServer.bind(webSockets, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
                var host = Client.builder(TALK, memory).room("home").build();
                var guest = Client.builder(TALK, port.url()).room("home").build()) {
            var heard = new CompletableFuture<Say>();
            host.on(Say.class, heard::complete);
            host.connect().join();
            guest.connect().join();
            guest.send(new Say("hello"));
            System.out.println(
                    "The host heard: " + heard.get(10, TimeUnit.SECONDS).text());
        }
        server.stop().join();
    }
}
