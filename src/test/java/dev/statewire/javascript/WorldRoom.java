package dev.statewire.javascript;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.endpoint.Request;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import dev.statewire.world.Audience;
import dev.statewire.world.Entity;
import dev.statewire.world.Parent;
import dev.statewire.world.Precision;
import dev.statewire.world.RandomStream;
import dev.statewire.world.Stamp;
import dev.statewire.world.Stamped;
import dev.statewire.world.World;
import dev.statewire.world.WyRand;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The room that src/test/js/live/world-scenarios.js talks to. */
final class WorldRoom implements RoomType<WorldRoom.Up, NoMessages> {
    record Every(
            boolean on,
            int count,
            long big,
            float single,
            double wide,
            @Precision(0.25) double coarse,
            @Nullable String text,
            @Nullable Entity other,
            @Nullable List<Long> list,
            @Nullable Outer outer) {}

    record Outer(@Nullable Position inner, Suit suit) {}

    enum Suit {
        HEARTS,
        SPADES
    }

    record Position(float x) {}

    record Marker() {}

    sealed interface Up {}

    /** Spawns an entity if none is named. */
    record Put(@Nullable Entity entity, Every value) implements Up, Request<Entity> {}

    record Churn(long seed, int changes) implements Up, Request<Entity> {}

    /** Hides the entity from all but the sender, or only its {@link Every}. */
    record Hide(Entity entity, boolean whole, boolean hidden) implements Up, Request<Entity> {}

    record Shoot(long key) implements Up, Request<Entity> {}

    record Move(Stamp stamp, float dx) implements Up, Stamped {}

    record Draw(boolean secret) implements Up, Request<Draws> {}

    record Draws(String whole, double fraction, List<Integer> bounded, List<Integer> deck) {}

    record Reveal() implements Up {}

    @Override
    public Endpoint<Up, NoMessages> endpoint() {
        return Endpoint.of("world", Up.class, NoMessages.class)
                .withComponents(Every.class, Position.class, Marker.class);
    }

    @Override
    public void setUp(Room<Up, NoMessages> room) {
        World world = room.world();
        room.onTick(50, tick -> {});
        room.onJoin(member -> {
            world.set(member.entity(), new Position(0));
            world.random();
            world.random(member.entity());
        });
        room.answer(Put.class, (from, put) -> {
            Entity entity = put.entity() == null ? world.spawn() : put.entity();
            world.set(entity, put.value());
            return entity;
        });
        room.answer(Churn.class, (from, churn) -> {
            RandomStream random = new WyRand(churn.seed());
            IntStream.range(0, churn.changes()).forEach(i -> change(world, random));
            return world.spawn();
        });
        room.answer(Hide.class, (from, hide) -> {
            Audience audience = hide.hidden() ? Audience.only(from.id()) : Audience.EVERYONE;
            if (hide.whole()) {
                world.show(hide.entity(), audience);
            } else {
                world.show(hide.entity(), Every.class, audience);
            }
            return hide.entity();
        });
        room.answer(Shoot.class, (from, shoot) -> {
            Entity shot = world.spawn(new Position(2));
            from.claim(shot, shoot.key());
            return shot;
        });
        room.onInput(Move.class, (stepped, self, move) -> {
            int wind = stepped.random(self).nextInt(100);
            stepped.update(self, Position.class, at -> new Position(at.x() + move.dx() * wind));
        });
        room.answer(Draw.class, (from, draw) -> draws(draw.secret() ? world.secret("deck") : world.random()));
        room.on(Reveal.class, (from, reveal) -> world.reveal("deck"));
    }

    private static Draws draws(RandomStream random) {
        List<Integer> deck = new ArrayList<>(IntStream.range(0, 52).boxed().toList());
        random.shuffle(deck);
        // A quarter of the draws below this bound are rejected and made again.
        List<Integer> bounded =
                IntStream.range(0, 40).mapToObj(i -> random.nextInt(3 << 29)).toList();
        return new Draws(Long.toString(random.nextLong()), random.nextDouble(), bounded, deck);
    }

    private static void change(World world, RandomStream random) {
        List<Entity> marked = world.with(Marker.class);
        if (marked.size() < 20) {
            world.spawn(new Marker());
            return;
        }
        Entity entity = marked.get(random.nextInt(marked.size()));
        switch (random.nextInt(8)) {
            case 0 -> world.despawn(entity);
            case 1 -> world.spawn(new Marker(), new Parent(entity));
            case 2 -> world.remove(entity, Every.class);
            case 3 -> world.show(entity, random.nextInt(3) == 0 ? Audience.NOBODY : Audience.EVERYONE);
            default -> world.set(entity, anyValue(random, entity));
        }
    }

    private static Every anyValue(RandomStream random, Entity other) {
        Position inner = random.nextInt(2) == 0 ? null : new Position(-0f);
        return new Every(
                random.nextInt(2) == 0,
                (int) random.nextLong() >> random.nextInt(32),
                random.nextLong() >> random.nextInt(64),
                Float.intBitsToFloat((int) random.nextLong()),
                Double.longBitsToDouble(random.nextLong()),
                (double) (random.nextLong() >> (14 + random.nextInt(50))), // Up to the most that @Precision takes.
                random.nextInt(4) == 0 ? null : "é".repeat(random.nextInt(3)) + random.nextInt(20) + "😀",
                random.nextInt(2) == 0 ? null : other,
                List.of(random.nextLong()),
                random.nextInt(2) == 0 ? null : new Outer(inner, Suit.SPADES));
    }
}
