package dev.statewire.client;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One component of every entity, a little in the past and moving smoothly. Safe for any thread. */
public final class Interpolation<C extends Record> {
    private record Sample<C>(long tick, C value) {}

    private final Replica replica;
    private final Class<C> type;
    private final int delayTicks;

    /** Of each entity that has changed, oldest first. */
    private final Map<ReplicaEntity, List<Sample<C>>> samples = new HashMap<>();

    private long previousTick;

    Interpolation(Replica replica, Class<C> type, int delayTicks) {
        this.replica = replica;
        this.type = type;
        this.delayTicks = delayTicks;
        replica.followers.add(this::sample);
    }

    /** The value for this moment: its float and double fields are blended, and the others are the earlier tick's. */
    public synchronized C get(ReplicaEntity entity) {
        double at = replica.estimatedTick() - delayTicks;
        Sample<C> before = null;
        for (Sample<C> next : samples.getOrDefault(entity, List.of())) {
            if (next.tick() > at) {
                return before == null
                        ? next.value()
                        : replica.components.blend(
                                type,
                                before.value(),
                                next.value(),
                                (at - before.tick()) / (next.tick() - before.tick()));
            }
            before = next;
        }
        return entity.get(type);
    }

    private synchronized void sample(List<Replica.Step> steps) {
        long tick = replica.tick();
        if (tick < previousTick) {
            samples.clear();
        }
        for (Replica.Step step : steps) {
            C before = type.cast(step.before().get(type));
            C after = type.cast(step.after().get(type));
            if (before == null || after == null) {
                samples.remove(step.entity());
            } else if (!before.equals(after)) {
                List<Sample<C>> own = samples.computeIfAbsent(step.entity(), first -> new ArrayList<>());
                // It was at rest until the last state, or at least until the moment being shown.
                long restedUntil = Math.max(Math.min(previousTick, tick), tick - delayTicks);
                own.removeIf(old -> old.tick() >= restedUntil);
                own.add(new Sample<>(restedUntil, before));
                own.add(new Sample<>(tick, after));
                while (own.size() > 2 && own.get(1).tick() < tick - delayTicks) {
                    own.remove(0);
                }
            }
        }
        previousTick = tick;
    }
}
