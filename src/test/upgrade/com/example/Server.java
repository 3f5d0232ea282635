package com.example;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.room.Identity;
import dev.statewire.room.Recording;
import dev.statewire.room.RoomServer;
import dev.statewire.transport.websocket.WebSocketServer;
import dev.statewire.transport.websocket.WebSocketTransport;
import dev.statewire.world.World;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Hosts the game, with its rooms in the directory given. A client's token is its identity. */
public final class Server implements Commands {
    private final RoomServer rooms;
    private final WebSocketServer port;
    private CompletableFuture<Recording> recording;

    private Server(Path directory) {
        var webSockets = new WebSocketTransport();
        rooms = RoomServer.builder(token -> CompletableFuture.completedFuture(Identity.of(token)))
                .room(Game.TYPE)
                .transport(webSockets)
                .saveIn(directory, Duration.ofDays(7))
                .checkpointInterval(Duration.ofMillis(500))
                .build()
                .start();
        port = WebSocketServer.bind(webSockets, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
        Runtime.getRuntime().addShutdownHook(new Thread(() -> rooms.stop().join()));
    }

    public static void main(String... args) throws Exception {
        Commands.serve(new Server(Path.of(args[0])));
    }

    @Override
    public Object run(String name, JsonNode command) throws Exception {
        return switch (name) {
            case "port" -> port.url().getPort();
            case "record" -> {
                recording = rooms.rooms().get(0).record();
                yield true;
            }
            case "stopRecording" -> {
                rooms.rooms().get(0).stopRecording();
                yield recording.get().toBytes();
            }
            case "replay" -> {
                Recording read = Recording.read(command.get("bytes").binaryValue());
                yield Map.of("recorded", read.stateHash(), "replayed", read.replay(Game.TYPE));
            }
            case "load" -> {
                World world = new World(1, Protocol.COMPONENTS.toArray(Class<?>[]::new));
                world.declare(Cards.Worth.class);
                world.snapshots()
                        .apply(world.snapshots().read(command.get("bytes").binaryValue()));
                yield new Cards(world).describe();
            }
            default -> throw new IllegalArgumentException("no command " + name);
        };
    }
}
