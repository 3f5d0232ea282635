package com.example;

import dev.statewire.world.Snapshot;
import dev.statewire.world.World;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The snapshots that the world keeps. */
record History(World world) implements Topic {
    @Override
    public void grow(int round) {
        world.snapshots().take("round " + round);
    }

    @Override
    public Map<String, String> describe() {
        List<Snapshot> kept = world.snapshots().list();
        world.snapshots().take("the present");
        List<String> contents = kept.stream().map(this::visit).toList();
        world.snapshots().undo();
        return Map.of(
                "labels and ticks",
                "" + kept.stream().map(one -> one.label() + " at " + one.tick()).toList(),
                "contents",
                "" + contents);
    }

    private String visit(Snapshot snapshot) {
        world.snapshots().apply(snapshot);
        return new TreeMap<>(new Cards(world).describe()) + ", then draws "
                + world.random().nextLong();
    }
}
