package dev.statewire.world.internal;

import dev.statewire.world.Commitment;
import dev.statewire.world.Parent;
import dev.statewire.world.Player;
import dev.statewire.world.Prespawn;
import dev.statewire.world.SharedStream;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The component types that an endpoint replicates: the built-in ones, and then its own. */
public record Schema(List<ComponentType> types, List<Layout> layouts) {
    private static final int MAX_TYPES = 256;

    public static Schema of(List<Class<?>> own) {
        List<ComponentType> types = new ArrayList<>();
        Stream.concat(
                        Stream.of(Parent.class, Player.class, SharedStream.class, Commitment.class, Prespawn.class),
                        own.stream())
                .distinct()
                .forEach(type -> types.add(ComponentType.after(types, type)));
        if (types.size() > MAX_TYPES) {
            throw new IllegalArgumentException("an endpoint has at most " + MAX_TYPES + " component types");
        }
        return new Schema(
                List.copyOf(types), types.stream().map(ComponentType::layout).toList());
    }
}
