package dev.statewire.bench;

import static java.time.Duration.ofSeconds;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.client.Client;
import dev.statewire.internal.Json;
import dev.statewire.world.Entity;
import java.net.URI;
import java.util.Collections;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;

/** Takes all that it is given: as one identity room after room, and as another, values that cost far more than their JSON. */
@SuppressWarnings("FutureReturnValueIgnored") // Each outcome is counted.
final class Hoarder {
    private static final JsonNode SMALL_VALUES = Json.mapper().valueToTree(Collections.nCopies(1360, Map.of()));
    private static final int VALUES_PER_STEP = 10;

    private final URI server;
    private final String squatter;
    private final Consumer<String> count;
    private final Client<SoakRoom.Up, SoakRoom.Beat> beside;
    private final Queue<Entity> kept = new ConcurrentLinkedQueue<>();

    /** @param room where others are too */
    Hoarder(URI server, TokenSigner signer, String room, Consumer<String> count) {
        this.server = server;
        this.squatter = signer.token("squatter");
        this.count = count;
        this.beside = Client.builder(SoakRoom.ENDPOINT, server)
                .token(signer.token("hoarder"))
                .room(room)
                .build();
        beside.connect().join();
    }

    /** It deletes one value and asks for ten, so that it stays at its limit. */
    void step(long step) {
        Entity oldest = kept.poll();
        if (oldest != null) {
            beside.request(new SoakRoom.Drop(oldest));
        }
        for (int i = 0; i < VALUES_PER_STEP; i++) {
            beside.request(new SoakRoom.Keep(SMALL_VALUES))
                    .answer()
                    .whenComplete((entity, failure) -> count.accept(
                            failure == null && kept.add(entity) ? "hoarderValues" : "hoarderValuesRefused"));
        }
        var elsewhere = Client.builder(LastingRoom.ENDPOINT, server)
                .token(squatter)
                .room("hoard" + step)
                .connectTimeout(ofSeconds(1))
                .build();
        elsewhere.connect().whenComplete((in, failure) -> {
            count.accept(failure == null ? "hoarderRooms" : "hoarderRoomsRefused");
            elsewhere.close();
        });
    }
}
