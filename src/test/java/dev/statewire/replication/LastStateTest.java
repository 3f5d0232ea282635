package dev.statewire.replication;

import static dev.statewire.replication.Published.ANN;
import static dev.statewire.replication.Published.BOB;
import static dev.statewire.replication.Published.view;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatRuntimeException;

import dev.statewire.replication.Published.Card;
import dev.statewire.replication.Published.Name;
import dev.statewire.world.Audience;
import dev.statewire.world.Entity;
import dev.statewire.world.World;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a member who is sent away gets of changes that are not yet a version. */
class LastStateTest {
    private final Published source = new Published();
    private final World world = source.world;
    private final Entity door = world.spawn(new Name("door"));
    private final long version = source.commit();
    private final LastState last = new LastState(source.publisher, source.store);

    private List<String> lastView(Observer observer) {
        Mirror mirror = source.mirror(observer);
        mirror.apply(last.version(), version, last.body(version, observer));
        assertThat(view(last.body(0, observer))).as("from nothing").isEqualTo(view(mirror));
        return view(mirror);
    }

    @Test
    void withNothingAheadItIsTheLatestVersion() {
        last.capture();
        source.store.tick = 9;
        world.set(door, new Name("later"));

        assertThat(lastView(ANN)).containsExactly("#1 door");
        assertThat(List.of(last.version(), last.tick())).containsExactly(version, 1L);
    }

    @Test
    void itHasTheChangesUpToItsCaptureAndNoneAfter() {
        source.store.tick = 9;
        world.despawn(door);
        Entity changed = world.spawn(new Name("before"), new Card("ace"));
        Entity removed = world.spawn(new Name("removed"));
        last.capture();
        world.set(changed, new Name("after"));
        world.remove(changed, Card.class);
        world.despawn(removed);
        world.spawn(new Name("late"));

        assertThat(lastView(ANN)).containsExactly("#2 before ace", "#3 removed");
        assertThat(List.of(last.version(), last.tick())).containsExactly(version + 1, 9L);
        assertThat(view(source.mirror(BOB))).containsExactly("#1 door");
    }

    @Test
    void anEntityOrAComponentIsShownOnlyToThoseWhoSeeItBothThenAndNow() {
        List<Audience> audiences = List.of(
                Audience.EVERYONE,
                Audience.NOBODY,
                Audience.only("ann"),
                Audience.only("ann", "bob"),
                Audience.EVERYONE.with("ann", false),
                Audience.EVERYONE.with("bob", false));
        for (Audience then : audiences) {
            for (Audience now : audiences) {
                Published fresh = new Published();
                Entity whole = fresh.world.spawn(then, new Name("whole"));
                Entity holder = fresh.world.spawn(new Name("holder"));
                fresh.world.set(holder, new Card("ace"), then);
                LastState captured = new LastState(fresh.publisher, fresh.store);
                captured.capture();
                fresh.world.show(whole, now);
                fresh.world.show(holder, Card.class, now);

                for (String member : List.of("ann", "bob", "cy")) {
                    assertThat(view(captured.body(0, new Observer(member, true))))
                            .as("%s, for %s and then %s", member, then, now)
                            .isEqualTo(
                                    then.includes(member) && now.includes(member)
                                            ? List.of("#1 whole", "#2 holder ace")
                                            : List.of("#2 holder"));
                }
            }
        }
    }

    @Test
    void aChangeThatIsUndoneAfterTheCaptureIsLeftOut() {
        world.set(door, new Card("kept"));

        assertThatRuntimeException()
                .isThrownBy(() -> world.atomically(() -> {
                    world.set(door, new Name("undone"));
                    world.atomically(() -> {
                        world.spawn(new Name("undone"));
                        last.capture();
                    });
                    throw new IllegalStateException();
                }));

        assertThat(lastView(ANN)).containsExactly("#1 door kept");
    }

    @Test
    void aClientThatReadsOnlyUtf8GetsThat() {
        world.set(door, new Name("a\ud83d"));
        last.capture();

        Mirror plain = Published.emptyMirror();
        plain.apply(3, 0, last.body(0, new Observer("ann", false)));

        assertThat(plain.audit().view().get(0).components()[5]).containsExactly((Object) "a\ufffd".getBytes(UTF_8));
        assertThat(last.body(0, ANN)).isNotEqualTo(last.body(0, new Observer("ann", false)));
    }

    @Test
    void aViewerWritesItFromWhatItsClientHas() {
        Follower ann = new Follower(source, false);
        ann.write();
        assertThat(ann.writeLast(last)).isEmpty();

        ann.input = 7;
        ann.arrived = 1;
        assertThat(ann.writeLast(last)).containsExactly("state 2 2 1 7 1");
    }

    @Test
    void aClientThatAskedForTheWholeViewGetsItAtOnce() {
        Follower ann = new Follower(source, false);
        ann.write();
        ann.say("resync");

        assertThat(ann.writeLast(last)).containsExactly("state 2 0 1");
        assertThat(view(ann.link.last().body())).containsExactly("#1 door");
    }

    @Test
    void soDoesOneWhoseVersionHasBeenForgotten() {
        Follower ann = new Follower(source, false);
        ann.write();
        while (source.publisher.remembers(version)) {
            world.set(door, new Name("worn"));
            source.commit();
        }

        assertThat(ann.writeLast(last)).containsExactly("state 4099 0 4098");
        assertThat(view(ann.link.last().body())).containsExactly("#1 worn");
    }
}
