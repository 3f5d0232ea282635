package dev.statewire.world.internal;

import dev.statewire.world.Audience;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All of a world, in a checkpoint. A row is its id and its audience, and then for each component its type, its audience
 * and its value: places in the two lists here, and among the roots of the room's graph.
 *
 * @param secretSeed with {@code secretDraws}, what the seeds of secret streams come from
 * @param keep the length of the history; null unless it was set after set-up, whose own word otherwise counts
 * @param versions the world as it is, and then its snapshots from the latest to the oldest
 */
public record SavedWorld(
        String secretSeed,
        long secretDraws,
        @Nullable Integer keep,
        List<String> types,
        List<Audience> audiences,
        List<Version> versions) {
    /** Its rows are told as the difference from the version before it in the list. */
    public record Version(
            @Nullable String label, long tick, long nextId, long seed, List<Long> gone, List<long[]> rows) {}

    /** Puts one together, a version at a time. */
    public static final class Builder {
        private final Map<String, Integer> types = new LinkedHashMap<>();
        private final Map<Audience, Integer> audiences = new LinkedHashMap<>(Map.of(Audience.EVERYONE, 0));
        private final List<Version> versions = new ArrayList<>();

        public int type(String name) {
            return types.computeIfAbsent(name, first -> types.size());
        }

        @SuppressWarnings("ReferenceEquality") // Only to spare the usual one its hash.
        public int audience(Audience audience) {
            return audience == Audience.EVERYONE ? 0 : audiences.computeIfAbsent(audience, first -> audiences.size());
        }

        public void add(Version version) {
            versions.add(version);
        }

        public SavedWorld build(String secretSeed, long secretDraws, @Nullable Integer keep) {
            return new SavedWorld(
                    secretSeed,
                    secretDraws,
                    keep,
                    List.copyOf(types.keySet()),
                    List.copyOf(audiences.keySet()),
                    versions);
        }
    }
}
