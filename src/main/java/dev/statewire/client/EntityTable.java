package dev.statewire.client;

import dev.statewire.client.Replica.Step;
import dev.statewire.client.replica.Components;
import dev.statewire.client.replica.Prespawns;
import dev.statewire.client.replica.Update;
import dev.statewire.world.Prespawn;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A replica's entities by id, and what each update does to them. The replica's monitor guards it. */
final class EntityTable {
    private final Map<Long, ReplicaEntity> byId = new TreeMap<>();
    private final Set<Class<?>> keptOnRepair = new HashSet<>();
    private final Components components;
    private final Prespawns<ReplicaEntity> prespawns;

    EntityTable(Components components, Prespawns<ReplicaEntity> prespawns) {
        this.components = components;
        this.prespawns = prespawns;
    }

    List<ReplicaEntity> all() {
        return List.copyOf(byId.values());
    }

    @Nullable
    ReplicaEntity find(long id) {
        return byId.get(id);
    }

    void add(ReplicaEntity entity) {
        byId.put(entity.id, entity);
    }

    void keepOnRepair(List<Class<?>> types) {
        for (Class<?> type : types) {
            if (components.schema.types().stream().noneMatch(known -> known.javaType() == type)) {
                throw new IllegalArgumentException(type.getName() + " is not a component of this endpoint");
            }
        }
        keptOnRepair.addAll(types);
    }

    List<Step> apply(Update update) {
        List<Step> done = new ArrayList<>();
        if (update.newWorld) {
            all().stream().filter(entity -> entity.id > 0).forEach(entity -> done.add(remove(entity)));
        }
        Set<Class<?>> spared = update.repairs ? keptOnRepair : Set.of();
        update.entities.forEach((id, seen) -> {
            ReplicaEntity known = byId.get(id);
            if (seen != null) {
                Map<Class<?>, Object> sent = components.read(update.layouts, seen);
                done.add(put(known, id, known == null ? sent : known.keep(sent, spared), update.member));
            } else if (known != null) {
                done.add(remove(known));
            }
        });
        return done;
    }

    private Step put(@Nullable ReplicaEntity known, long id, Map<Class<?>, Object> values, String member) {
        ReplicaEntity entity = known;
        if (entity == null && values.get(Prespawn.class) instanceof Prespawn claim && member.equals(claim.owner())) {
            entity = prespawns.take(claim.key());
            byId.remove(-claim.key(), entity);
        }
        boolean spawned = entity == null;
        entity = spawned ? new ReplicaEntity(id) : Objects.requireNonNull(entity);
        Step step = new Step(entity, entity.components, values, spawned);
        entity.id = id;
        entity.components = values;
        byId.put(id, entity);
        return step;
    }

    Step remove(ReplicaEntity entity) {
        byId.remove(entity.id);
        entity.alive = false;
        return new Step(entity, entity.components, Map.of(), false);
    }
}
