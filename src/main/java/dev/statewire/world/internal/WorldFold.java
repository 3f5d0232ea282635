package dev.statewire.world.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Brings a checkpoint's world up to date with the commits that follow it. It needs no class of the application's. */
public final class WorldFold {
    /** A version with all its rows. */
    private record Whole(SavedWorld.Version head, NavigableMap<Long, long[]> rows) {}

    private final SavedWorld.Builder folded = new SavedWorld.Builder();
    private final NavigableMap<Long, long[]> rows = new TreeMap<>();

    /** Oldest first. */
    private List<Whole> history = List.of();

    private SavedWorld latest;

    /** The latest that had a secret seed. */
    private SavedWorld seeded;

    public WorldFold(SavedWorld checkpoint) {
        latest = seeded = checkpoint;
        apply(new WorldChange(checkpoint, 0, 0), 0);
    }

    /** Takes the place that its graph's roots begin at, among those of all graphs. */
    public void apply(WorldChange change, int firstRoot) {
        latest = change.since();
        seeded = latest.secretSeed().isEmpty() ? seeded : latest;
        history = new ArrayList<>(history.subList(change.keptFrom(), change.keptTo()));
        int kept = history.size();
        apply(latest.versions().get(0), rows, firstRoot);
        NavigableMap<Long, long[]> later = rows;
        for (SavedWorld.Version snapshot :
                latest.versions().subList(1, latest.versions().size())) {
            later = new TreeMap<>(later);
            apply(snapshot, later, firstRoot);
            history.add(kept, new Whole(snapshot, later));
        }
    }

    private void apply(SavedWorld.Version version, Map<Long, long[]> to, int firstRoot) {
        version.gone().forEach(to::remove);
        for (long[] stored : version.rows()) {
            long[] row = stored.clone();
            row[1] = audience(row[1]);
            for (int at = 2; at < row.length; at += 3) {
                row[at] = folded.type(latest.types().get((int) row[at]));
                row[at + 1] = audience(row[at + 1]);
                row[at + 2] += firstRoot;
            }
            to.put(row[0], row);
        }
    }

    private int audience(long place) {
        return folded.audience(latest.audiences().get((int) place));
    }

    /** As a checkpoint would hold it now. Call it once. */
    public SavedWorld result() {
        add(new Whole(latest.versions().get(0), rows), Map.of());
        Map<Long, long[]> later = rows;
        for (int i = history.size() - 1; i >= 0; i--) {
            add(history.get(i), later);
            later = history.get(i).rows();
        }
        return folded.build(seeded.secretSeed(), seeded.secretDraws(), latest.keep());
    }

    private void add(Whole version, Map<Long, long[]> later) {
        SavedWorld.Version head = version.head();
        folded.add(new SavedWorld.Version(
                head.label(),
                head.tick(),
                head.nextId(),
                head.seed(),
                later.keySet().stream()
                        .filter(id -> !version.rows().containsKey(id))
                        .toList(),
                version.rows().values().stream()
                        .filter(row -> !Arrays.equals(row, later.get(row[0])))
                        .toList()));
    }
}
