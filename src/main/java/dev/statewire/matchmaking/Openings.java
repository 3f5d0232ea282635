package dev.statewire.matchmaking;

import dev.statewire.matchmaking.QueueProtocol.AskForPlayers;
import dev.statewire.matchmaking.QueueProtocol.Vacancy;
import dev.statewire.world.Entity;
import dev.statewire.world.World;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The seats that running rooms have asked a queue to fill. Each room's are an entity. Used on the queue's thread. */
final class Openings {
    /**
     * Its name is stored.
     *
     * @param aheadMs how far the queue's age is ahead of the room's
     */
    record Wanted(String room, String pool, List<Vacancy> vacancies, List<String> barred, long aheadMs) {}

    private final World world;
    /** Oldest first. */
    private final Map<String, Entity> byRoom = new LinkedHashMap<>();

    Openings(World world) {
        this.world = world;
        world.declare(Wanted.class);
    }

    void restore() {
        world.with(Wanted.class).stream()
                .sorted(Comparator.comparingLong(Entity::id))
                .forEach(entity -> byRoom.put(world.get(entity, Wanted.class).room(), entity));
    }

    void put(AskForPlayers ask, String pool, long nowMs) {
        put(new Wanted(ask.room(), pool, ask.vacancies(), ask.barred(), nowMs - ask.nowMs()));
    }

    private void put(Wanted wanted) {
        if (wanted.vacancies().isEmpty()) {
            remove(wanted.room());
        } else {
            world.set(byRoom.computeIfAbsent(wanted.room(), first -> world.spawn()), wanted);
        }
    }

    /** Oldest first. */
    Map<String, List<Wanted>> byPool() {
        return byRoom.values().stream()
                .map(entity -> world.get(entity, Wanted.class))
                .collect(Collectors.groupingBy(Wanted::pool));
    }

    /** The others have been offered. Their room asks again if they are not taken. */
    void keep(Wanted was, List<Vacancy> left) {
        put(new Wanted(was.room(), was.pool(), left, was.barred(), was.aheadMs()));
    }

    void remove(String room) {
        Entity entity = byRoom.remove(room);
        if (entity != null) {
            world.despawn(entity);
        }
    }
}
