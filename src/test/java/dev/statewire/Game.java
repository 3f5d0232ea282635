package dev.statewire;

import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;

/** The endpoint that most tests use. */
public final class Game {
    public sealed interface Up {}

    public sealed interface Down {}

    public record Text(String text) implements Up, Down {}

    public record Ordered(int n) implements Up, Down {}

    public record Unordered(int n) implements Up, Down {}

    public record Lossy(int n) implements Up, Down {}

    public record Twice(int n) implements Up, Down, Request<Integer> {}

    public static final Endpoint<Up, Down> GAME = Endpoint.of("game", Up.class, Down.class)
            .withChannel(Channel.UNORDERED, Unordered.class)
            .withChannel(Channel.UNRELIABLE, Lossy.class);

    private Game() {}

    /** A message whose JSON is exactly this long. */
    public static Text ofSize(int bytes) {
        return new Text("x".repeat(bytes - "{\"text\":\"\"}".length()));
    }
}
