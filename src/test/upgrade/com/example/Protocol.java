package com.example;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.world.Entity;
import dev.statewire.world.Stamp;
import dev.statewire.world.Stamped;
import java.util.List;
import java.util.Map;

/** The game has the messages of the stock server's {@code shared} too, so that the same probes fit both. */
final class Protocol {
    sealed interface Up {}

    record Create(Map<String, String> components, boolean stays) implements Up, Request<Entity> {}

    record Relay(String name) implements Up, Request<Void> {}

    record Relayed(String from, String name) {}

    record Owned(String owner, boolean stays) {}

    record Data(Map<String, String> components) {}

    record Hello(String nickname, int level) implements Up {}

    record Grow(String topic, int round) implements Up, Request<Void> {}

    record Describe(String topic) implements Up, Request<Map<String, String>> {}

    record Greet() implements Up, Request<String> {}

    record Move(Stamp stamp, String step) implements Up, Stamped {}

    record Ask(String question) implements Up, Request<String> {}

    record Answer(String question, String answer) implements Up, Request<Void> {}

    record Draw(String deck) implements Up, Request<Integer> {}

    record Reveal(String deck) implements Up, Request<Void> {}

    record Cancel(String timer) implements Up, Request<Boolean> {}

    record Export() implements Up, Request<byte[]> {}

    record Card(String label) {}

    record Trail(List<String> steps) {}

    /** {@code last} is from the timer's data, and {@code count} from the world. */
    record Chimes(int count, int last, boolean early) {}

    static final List<Class<? extends Record>> COMPONENTS =
            List.of(Owned.class, Data.class, Card.class, Trail.class, Chimes.class);

    static final Endpoint<Up, Relayed> SHARED =
            Endpoint.of("shared", Up.class, Relayed.class).withComponents(Owned.class, Data.class);

    static final Endpoint<Up, Relayed> GAME = Endpoint.of("game", Up.class, Relayed.class)
            .withConnect(Hello.class)
            .withComponents(COMPONENTS.toArray(Class<?>[]::new));

    private Protocol() {}
}
