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
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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

    /** By owner, its entities' ids. */
    record Holdings(Map<String, List<Long>> byOwner) {}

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
        return limits.keepEmpty();
    }

    @Override
    public void setUp(Room<Up, Relayed> room) {
        World world = room.world();
        Map<String, List<Long>> byOwner =
                room.state(Holdings.class, () -> new Holdings(new TreeMap<>())).byOwner();

        room.answer(Create.class, (from, create) -> {
            requireRoomForOneMore(byOwner, from.id());
            Entity entity = world.spawn(
                    new Owned(from.id(), create.stays()),
                    merged(Json.mapper().createObjectNode(), create.components()));
            byOwner.computeIfAbsent(from.id(), first -> new ArrayList<>()).add(entity.id());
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
        room.on(Delete.class, (from, delete) -> delete(world, byOwner, from.id(), owned(world, from, delete.entity())));
        room.on(Relay.class, (from, relay) -> {
            requireSmall(relay, "an event");
            room.broadcastExcept(from, new Relayed(from.id(), relay.name(), relay.data()));
        });
        room.onLeave((member, why) -> List.copyOf(byOwner.getOrDefault(member.id(), List.of())).stream()
                .map(Entity::new)
                .filter(entity -> !world.get(entity, Owned.class).stays())
                .forEach(entity -> delete(world, byOwner, member.id(), entity)));
    }

    private void requireRoomForOneMore(Map<String, List<Long>> byOwner, String owner) {
        if (byOwner.getOrDefault(owner, List.of()).size() >= limits.entitiesPerMember()) {
            throw new Refusal("a member has at most " + limits.entitiesPerMember() + " entities");
        } else if (byOwner.values().stream().mapToInt(List::size).sum() >= limits.entitiesPerRoom()) {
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

    private static void delete(World world, Map<String, List<Long>> byOwner, String owner, Entity entity) {
        world.despawn(entity);
        byOwner.computeIfPresent(owner, (same, ids) -> ids.remove(entity.id()) && ids.isEmpty() ? null : ids);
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
