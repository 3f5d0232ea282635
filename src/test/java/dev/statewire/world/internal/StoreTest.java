package dev.statewire.world.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.world.Entity;
import dev.statewire.world.Parent;
import dev.statewire.world.World;
import dev.statewire.world.Worlds;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class StoreTest {
    record Note(String text) {}

    record Private(String text) {}

    private final List<String> events = new ArrayList<>();
    private final Store store = new Store(Schema.of(List.of(Note.class)), true, () -> events.add("first change"));
    private final World world = Worlds.over(store, new SplittableRandom(1));

    @Test
    void onlyTheFirstChangeAfterACommitIsReported() {
        Entity entity = world.spawn();
        world.spawn();
        store.takeChanges();
        store.takeDirty();
        store.put(entity.id(), store.row(entity.id()));
        world.despawn(new Entity(9));
        assertThat(events).hasSize(1);
        assertThat(store.takeDirty()).isEmpty();

        world.despawn(entity);

        assertThat(events).hasSize(2);
        assertThat(store.takeDirty()).containsExactly(entity.id());
    }

    @Test
    void rollingBackRestoresTheIndexesAndLeavesNothingToCommit() {
        Entity parent = world.spawn();
        Entity child = world.spawn(new Parent(parent), new Note("child"));
        store.takeChanges();
        world.despawn(child);
        world.spawn(new Parent(parent), new Note("other"));

        store.rollBack();

        assertThat(world.children(parent)).isEqualTo(world.with(Note.class)).containsExactly(child);
        assertThat(store.changes()).isEmpty();
    }

    @Test
    void onlyTheSchemasComponentsTravel() {
        world.declare(Private.class, Note.class);

        assertThat(store.types())
                .filteredOn(store::travels)
                .map(type -> type.layout().name())
                .containsExactly("Parent", "Player", "SharedStream", "Commitment", "Prespawn", "Note");
    }

    @Test
    void brokenTextIsRememberedOnceItHasTravelled() {
        world.declare(Private.class);
        Entity entity = world.spawn(new Note("\ud83d\ude00"), new Private("\ud83d"));
        assertThat(store.hadBrokenText()).isFalse();

        world.set(entity, new Note("\ud83d"));
        world.set(entity, new Note("mended"));

        assertThat(store.hadBrokenText()).isTrue();
    }

    @Test
    void aWatcherHearsOfEachComponentThatEntersOrLeaves() {
        Entity parent = world.spawn();
        Entity entity = world.spawn(new Parent(parent));
        events.clear();
        store.watcher = new Store.Watcher() {
            @Override
            public void entered(ComponentType type, Object component) {
                events.add("+" + component);
            }

            @Override
            public void left(Object component) {
                events.add("-" + component);
            }
        };

        world.set(entity, new Note("a"));
        world.set(entity, new Note("b"));
        world.remove(entity, Note.class);

        assertThat(events).containsExactly("+Note[text=a]", "-Note[text=a]", "+Note[text=b]", "-Note[text=b]");
    }
}
