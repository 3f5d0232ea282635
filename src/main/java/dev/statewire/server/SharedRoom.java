package dev.statewire.server;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.internal.Json;
import dev.statewire.room.Member;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import dev.statewire.session.Refusal;
import dev.statewire.world.Entity;
import dev.statewire.world.World;
import io.quarkus.arc.lookup.LookupIfProperty;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The built-in endpoint {@code shared}: entities of JSON that their makers own, presence, and relayed events. */
@Singleton
@LookupIfProperty(name = "statewire.shared.enabled", stringValue = "true")
final class SharedRoom implements RoomType<SharedRoom.Up, SharedRoom.Relayed> {
    sealed interface Up {}

    /** {@code stays} keeps the entity when its owner leaves; {@code key} is that of one spawned ahead. */
    record Create(@Nullable ObjectNode components, boolean stays, long key) implements Up, Request<Entity> {}

    /** Replaces the components that it names, and removes those that are null. */
    record Change(@Nullable Entity entity, @Nullable ObjectNode components) implements Up, Request<Void> {}

    record Delete(@Nullable Entity entity) implements Up, Request<Void> {}

    record Relay(@Nullable String name, @Nullable JsonNode data) implements Up, Request<Void> {}

    record Relayed(
            String from, @Nullable String name, @Nullable JsonNode data) {}

    record Owned(String owner, boolean stays) {}

    record Data(ObjectNode components) {}

    /** By owner, its entities' ids, as release 0.1.0 stored them. The world says the same, so this is emptied. */
    record Holdings(Map<String, List<Long>> byOwner) {}

    /** The alarm of a room that its last member has left with nothing in it. */
    record Unused() {}

    private static final String UNUSED = "unused";
    private static final Duration KEEP_UNUSED = Duration.ofMinutes(10);
    private static final Duration KEEP_ASLEEP = Duration.ofDays(30);

    /** Long enough for a page to be reloaded. */
    private static final Duration KEEP_AWAKE = Duration.ofSeconds(2);

    static final Endpoint<Up, Relayed> ENDPOINT =
            Endpoint.of("shared", Up.class, Relayed.class).withComponents(Owned.class, Data.class);

    private final SharedSettings limits;

    SharedRoom(SharedSettings limits) {
        this.limits = limits;
    }

    @Override
    public Endpoint<Up, Relayed> endpoint() {
        return ENDPOINT;
    }

    @Override
    public int seats() {
        return limits.seats();
    }

    @Override
    public Duration keepEmpty() {
        return limits.keepEmpty().orElse(KEEP_AWAKE);
    }

    @Override
    public Duration keepAsleep() {
        return limits.keepAsleep().orElse(limits.keepEmpty().isPresent() ? Duration.ZERO : KEEP_ASLEEP);
    }

    @Override
    public void setUp(Room<Up, Relayed> room) {
        World world = room.world();
        Owners owners = new Owners();
        room.state(Holdings.class, () -> new Holdings(new TreeMap<>()))
                .byOwner()
                .clear();
        room.onRestore(() -> world.with(Owned.class)
                .forEach(entity -> owners.add(world.get(entity, Owned.class).owner(), entity)));
        room.answer(Create.class, (from, create) -> {
            requireRoomForOneMore(owners, from.id());
            Entity entity = world.spawn(
                    new Owned(from.id(), create.stays()),
                    merged(Json.mapper().createObjectNode(), create.components()));
            owners.add(from.id(), entity);
            if (create.key() > 0) {
                from.claim(entity, create.key());
            }
            return entity;
        });
        room.on(
                Change.class,
                (from, change) -> world.update(
                        owned(world, from, change.entity()),
                        Data.class,
                        data -> merged(data.components(), change.components())));
        room.on(Delete.class, (from, delete) -> delete(world, owners, from.id(), owned(world, from, delete.entity())));
        room.on(Relay.class, (from, relay) -> {
            requireSmall(relay, "an event");
            room.broadcastExcept(from, new Relayed(from.id(), relay.name(), relay.data()));
        });
        room.onLeave((member, why) -> List.copyOf(owners.of(member.id())).stream()
                .filter(entity -> !world.get(entity, Owned.class).stays())
                .forEach(entity -> delete(world, owners, member.id(), entity)));
        room.onEvent(Unused.class, unused -> room.close("it is empty"));
        room.onJoin(member -> room.cancelTimer(UNUSED));
        room.onLeave((member, why) -> {
            if (limits.keepEmpty().isEmpty()
                    && owners.entities == 0
                    && room.members().isEmpty()) {
                room.setAlarm(UNUSED, room.instant().plus(KEEP_UNUSED), new Unused());
            }
        });
    }

    /** An index of the world, made anew at each restore. */
    private static final class Owners {
        private final Map<String, Set<Entity>> byOwner = new HashMap<>();
        int entities;

        Set<Entity> of(String owner) {
            return byOwner.getOrDefault(owner, Set.of());
        }

        void add(String owner, Entity entity) {
            byOwner.computeIfAbsent(owner, first -> new LinkedHashSet<>()).add(entity);
            entities++;
        }

        void remove(String owner, Entity entity) {
            byOwner.computeIfPresent(owner, (same, own) -> own.remove(entity) && own.isEmpty() ? null : own);
            entities--;
        }
    }

    private void requireRoomForOneMore(Owners owners, String owner) {
        if (owners.of(owner).size() >= limits.entitiesPerMember()) {
            throw new Refusal("a member has at most " + limits.entitiesPerMember() + " entities");
        } else if (owners.entities >= limits.entitiesPerRoom()) {
            throw new Refusal("a room has at most " + limits.entitiesPerRoom() + " entities");
        }
    }

    private static Entity owned(World world, Member<?, ?> member, @Nullable Entity entity) {
        if (entity == null
                || world.find(entity, Owned.class)
                        .filter(owned -> owned.owner().equals(member.id()))
                        .isEmpty()) {
            throw new Refusal("only its owner changes an entity");
        }
        return entity;
    }

    private static void delete(World world, Owners owners, String owner, Entity entity) {
        world.despawn(entity);
        owners.remove(owner, entity);
    }

    private Data merged(ObjectNode old, @Nullable ObjectNode changes) {
        ObjectNode all = old.objectNode().setAll(old);
        if (changes != null) {
            all.setAll(changes);
            all.removeNulls();
        }
        requireSmall(all, "an entity");
        return new Data(all);
    }

    private void requireSmall(Object value, String what) {
        if (Json.bytes(value).length > limits.maxBytes()) {
            throw new Refusal(what + " has at most " + limits.maxBytes() + " bytes of JSON");
        }
    }
}
