package dev.statewire;

import dev.statewire.client.Client;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.endpoint.Request;
import dev.statewire.world.Entity;
import java.util.Map;

/** The built-in room {@code shared}, as a JVM client declares it. */
public final class Board {
    public record Create(Map<String, Integer> components, boolean stays) implements Request<Entity> {}

    public record Owned(String owner, boolean stays) {}

    public static final Endpoint<Create, NoMessages> BOARD =
            Endpoint.of("shared", Create.class, NoMessages.class).withComponents(Owned.class);

    public static final Map<String, String> SETTINGS =
            Map.of("STATEWIRE_SHARED_ENABLED", "true", "STATEWIRE_AUTH_MODE", "none");

    private Board() {}

    /** Adds an entity, and gives its id. Ids count up, so one that was lost or made twice shows in the next. */
    public static long add(Client<Create, NoMessages> client) {
        return client.request(new Create(Map.of("n", 1), true)).answer().join().id();
    }
}
