package dev.statewire.client;

import dev.statewire.world.Entity;
import java.util.HashMap;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** One entity of a {@link Replica}. It stays the same object for as long as the entity lives, across reconnects. */
public final class ReplicaEntity {
    private final Map<Class<?>, Object> local = new ConcurrentHashMap<>();

    /** Replaced as a whole, so that another thread sees one tick's values. */
    volatile Map<Class<?>, Object> components = Map.of();

    /** The types of those that a repair has left, and that the server has not sent since. */
    volatile Set<Class<?>> kept = Set.of();

    volatile long id;
    volatile boolean alive = true;

    ReplicaEntity(long id) {
        this.id = id;
    }

    /** How the server names it; negative while it is only {@linkplain Replica#prespawn spawned ahead}. */
    public Entity entity() {
        return new Entity(id);
    }

    /** False once it has been despawned, or hidden from this client. */
    public boolean isAlive() {
        return alive;
    }

    /** Empty if it has no such component. An entity that is no longer alive keeps its last values. */
    public <C extends Record> Optional<C> find(Class<C> type) {
        return Optional.ofNullable(type.cast(components.get(type)));
    }

    /** Throws {@link NoSuchElementException} if it has no such component. */
    public <C extends Record> C get(Class<C> type) {
        return find(type).orElseThrow(() -> new NoSuchElementException(this + " has no " + type.getSimpleName()));
    }

    /** The server's components, and beside them those of this one's that it lacks and that are kept already or are to be. */
    Map<Class<?>, Object> keep(Map<Class<?>, Object> sent, Set<Class<?>> types) {
        if (types.isEmpty() && kept.isEmpty()) {
            return sent;
        }
        Map<Class<?>, Object> left = new HashMap<>(components);
        left.keySet().removeIf(type -> sent.containsKey(type) || !(types.contains(type) || kept.contains(type)));
        kept = Set.copyOf(left.keySet());
        left.putAll(sent);
        return left;
    }

    /** The application's own data on this entity, such as its sprite, made on the first call. */
    public <L> L local(Class<L> type, Supplier<L> initial) {
        return type.cast(local.computeIfAbsent(type, absent -> initial.get()));
    }

    @Override
    public String toString() {
        return entity().toString();
    }
}
