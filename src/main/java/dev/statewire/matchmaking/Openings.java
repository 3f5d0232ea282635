package dev.statewire.matchmaking;

import dev.statewire.matchmaking.QueueProtocol.AskForPlayers;
import dev.statewire.world.Entity;
import dev.statewire.world.World;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The seats that running rooms have asked a queue to fill. Each request is an entity. Used on the queue's thread. */
record Openings(World world) {
    /** Its name is stored. */
    record Wanted(
            String room,
            String pool,
            int team,
            int seats,
            double rating,
            Map<String, String> properties,
            long sinceMs) {}

    Openings {
        world.declare(Wanted.class);
    }

    void add(AskForPlayers ask, String pool, long nowMs) {
        world.spawn(new Wanted(ask.room(), pool, ask.team(), ask.seats(), ask.rating(), ask.properties(), nowMs));
    }

    Wanted get(Entity opening) {
        return world.get(opening, Wanted.class);
    }

    /** Oldest first. */
    Map<String, List<Entity>> byPool() {
        return world.with(Wanted.class).stream()
                .collect(Collectors.groupingBy(opening -> get(opening).pool()));
    }

    /** So many of its seats have been offered. Their room asks again if they are not taken. */
    void reduce(Entity opening, int seats) {
        Wanted was = get(opening);
        if (seats >= was.seats()) {
            world.despawn(opening);
        } else {
            world.set(
                    opening,
                    new Wanted(
                            was.room(),
                            was.pool(),
                            was.team(),
                            was.seats() - seats,
                            was.rating(),
                            was.properties(),
                            was.sinceMs()));
        }
    }

    void removeAllOf(String room) {
        world.with(Wanted.class).stream()
                .filter(opening -> get(opening).room().equals(room))
                .forEach(world::despawn);
    }
}
