package dev.statewire.client;

import dev.statewire.world.Entity;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** One entity of a {@link Replica}. It stays the same object for as long as the entity lives, across reconnects. */
public final class ReplicaEntity {
    private final Map<Class<?>, Object> local = new ConcurrentHashMap<>();

    /** Replaced as a whole, so that another thread sees one tick's values. */
    volatile Map<Class<?>, Object> components = Map.of();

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

    /** The application's own data on this entity, such as its sprite, made on the first call. */
    public <L> L local(Class<L> type, Supplier<L> initial) {
        return type.cast(local.computeIfAbsent(type, absent -> initial.get()));
    }

    @Override
    public String toString() {
        return entity().toString();
    }
}
