package dev.statewire.replication;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.transport.ByteBudget;
import dev.statewire.world.World;
import dev.statewire.world.Worlds;
import dev.statewire.world.internal.Schema;
import dev.statewire.world.internal.Store;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;

/** A world and its publisher, with no room around them. */
final class Published {
    record Name(String text) {}

    record Card(String face) {}

    static final Schema SCHEMA = Schema.of(List.of(Name.class, Card.class));
    static final Observer ANN = new Observer("ann", true);
    static final Observer BOB = new Observer("bob", true);

    final Store store = new Store(SCHEMA, true, () -> {});
    final World world = Worlds.over(store, new SplittableRandom(1));
    final Publisher publisher = new Publisher(store, SCHEMA, ByteBudget.unlimited());

    /** Ends a tick, and gives the latest version. */
    long commit() {
        store.tick++;
        publisher.publish();
        return publisher.version();
    }

    /** Text that takes about this many bytes of a body. */
    static String noise(int bytes) {
        byte[] random = new byte[bytes];
        new SplittableRandom(1).nextBytes(random);
        return Base64.getEncoder().encodeToString(random);
    }

    static Mirror emptyMirror() {
        Mirror mirror = new Mirror();
        mirror.reset(SCHEMA.layouts());
        return mirror;
    }

    /** A client that has been sent the whole of the latest version. */
    Mirror mirror(Observer observer) {
        Mirror mirror = emptyMirror();
        mirror.apply(publisher.version(), 0, publisher.body(0, observer));
        return mirror;
    }

    /** Each entity as its id and its texts, such as "#1 door ace". */
    static List<String> view(Mirror mirror) {
        return mirror.audit().view().stream().map(Published::show).toList();
    }

    /** The same for a body that starts from nothing. */
    static List<String> view(byte[] body) {
        Mirror mirror = emptyMirror();
        mirror.apply(1, 0, body);
        return view(mirror);
    }

    private static String show(Seen entity) {
        List<Object> texts = new ArrayList<>();
        for (Object[] fields : entity.components()) {
            if (fields != null) {
                texts.addAll(Arrays.asList(fields));
            }
        }
        return texts.stream()
                .map(text -> " " + new String((byte[]) text, UTF_8))
                .collect(Collectors.joining("", "#" + entity.id(), ""));
    }
}
