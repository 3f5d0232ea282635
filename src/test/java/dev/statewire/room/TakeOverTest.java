package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game.Down;
import dev.statewire.Game.Ordered;
import dev.statewire.Game.Text;
import dev.statewire.Game.Twice;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.client.State;
import dev.statewire.session.Call;
import dev.statewire.session.Reason.Code;
import dev.statewire.transport.Loop;
import dev.statewire.world.Entity;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TakeOverTest {
    private final Machine on = new Machine();
    private final List<String> heard = new ArrayList<>();
    private Duplicates duplicates = Duplicates.REPLACE;
    private Room<Up, Down> room;

    private void serve() {
        on.settings = server -> server.limits(new Limits() {
            @Override
            public Duplicates duplicates() {
                return duplicates;
            }
        });
        on.start(RoomType.of(GAME, 2, made -> {
            room = made;
            made.onJoin(member -> heard.add("join"));
            made.onLeave((member, why) -> heard.add("leave"));
            made.onPresence((member, connected) -> heard.add(connected ? "back" : "away"));
            made.onTakeOver(member -> heard.add("taken over"));
            made.on(Ordered.class, (from, message) -> heard.add("got " + message.n()));
            made.answer(Twice.class, (from, twice) -> 2 * twice.n());
        }));
    }

    @AfterEach
    void close() {
        on.close();
    }

    /** A client whose program can end without a word. */
    private Client<Up, Down> mortal(Program end) {
        return on.sim.connect(on.client(GAME, null).room("r").loop(end));
    }

    private final class Program implements Loop {
        boolean dead;

        void kill() {
            dead = true;
            on.cutLinks();
            on.sim.run(ofMillis(100));
        }

        @Override
        public long nowNs() {
            return on.sim.loop().nowNs();
        }

        @Override
        public boolean isCurrent() {
            return true;
        }

        @Override
        public void execute(Runnable task) {
            schedule(0, task);
        }

        @Override
        public Timer schedule(long delayNs, Runnable task) {
            return on.sim.loop().schedule(delayNs, () -> {
                if (!dead) {
                    task.run();
                }
            });
        }
    }

    private Client<Up, Down> comeBack(Client<Up, Down> earlier, List<Down> got) {
        Client<Up, Down> next =
                on.client(GAME, null).returnTo(earlier.seatKey().orElseThrow()).build();
        next.on(Down.class, got::add);
        next.send(new Ordered(2));
        on.sim.await("the return", next.connect());
        on.settle();
        return next;
    }

    @ParameterizedTest
    @ValueSource(strings = {"nothing", "restart", "crash"})
    void aNewClientGoesOnAsTheMemberAndGetsWhatWaitedForIt(String between) {
        serve();
        Program program = new Program();
        Client<Up, Down> first = mortal(program);
        first.send(new Ordered(1));
        room.broadcast(new Text("seen"));
        on.settle();
        Entity entity = room.members().get(0).entity();
        program.kill();
        room.broadcast(new Text("missed"));
        on.settle();
        switch (between) {
            case "restart" -> on.restart();
            case "crash" -> on.crash();
            default -> {}
        }

        List<Down> got = new ArrayList<>();
        Client<Up, Down> second = comeBack(first, got);

        assertThat(heard).containsExactly("join", "got 1", "away", "back", "taken over", "got 2");
        assertThat(got).containsExactly(new Text("missed"));
        assertThat(second.id()).isEqualTo(first.id());
        assertThat(room.members()).singleElement().extracting(Member::entity).isEqualTo(entity);

        on.crash();
        assertThat(on.sim.await("an answer", second.request(new Twice(4)).answer()))
                .isEqualTo(8);
        assertThat(heard).containsOnlyOnce("join", "got 2").doesNotContain("leave");
    }

    @ParameterizedTest
    @ValueSource(strings = {"nothing", "restart", "crash"})
    void aRoomThatGreetsInItsJoinAndKnowsOfNoTakeOverGreetsTheNewClientInTheSameSeat(String between) {
        on.start(RoomType.of(GAME, 1, made -> {
            made.onJoin(member -> member.send(new Text("welcome")));
            made.onJoin(member -> heard.add("join"));
            made.onLeave((member, why) -> heard.add("leave"));
            made.on(Ordered.class, (from, message) -> heard.add("got " + message.n()));
        }));
        Program program = new Program();
        Client<Up, Down> first = mortal(program);
        on.settle();
        program.kill();
        switch (between) {
            case "restart" -> on.restart();
            case "crash" -> on.crash();
            default -> {}
        }

        List<Down> got = new ArrayList<>();
        Client<Up, Down> second = comeBack(first, got);

        assertThat(heard).containsExactly("join", "leave", "join", "got 2");
        assertThat(got).containsExactly(new Text("welcome"));
        assertThat(second.id()).isEqualTo(first.id());
        assertThat(second.room()).isEqualTo(first.room());
    }

    @Test
    void whatARoomSendsToAllOrAfterTheJoinIsNoGreeting() {
        on.start(RoomType.of(GAME, 1, made -> {
            made.onJoin(member -> made.broadcast(new Text("someone has come")));
            made.onJoin(member -> heard.add("join"));
            made.on(Ordered.class, (from, message) -> from.send(new Text("got it")));
        }));
        Program program = new Program();
        Client<Up, Down> first = mortal(program);
        first.send(new Ordered(1));
        on.settle();
        program.kill();

        comeBack(first, new ArrayList<>());

        assertThat(heard).containsExactly("join");
    }

    @Test
    void aSeatThatHasGoneMakesItAPlainJoin() {
        serve();
        Program program = new Program();
        Client<Up, Down> first = mortal(program);
        program.kill();
        on.sim.run(ofMinutes(2));

        Client<Up, Down> second = comeBack(first, new ArrayList<>());

        assertThat(heard).containsExactly("join", "away", "leave", "join", "got 2");
        assertThat(second.room()).isNotEqualTo(first.room());
    }

    @Test
    void aReturnIsNoDuplicateThoughTheOldLinkSeemsAlive() {
        duplicates = Duplicates.REFUSE;
        serve();
        Client<Up, Down> first = on.join(GAME, null);

        comeBack(first, new ArrayList<>());

        assertThat(heard).containsExactly("join", "taken over", "got 2");
        assertThat(first.reason().orElseThrow().code()).isEqualTo(Code.REPLACED);
    }

    @Test
    void aSecondDeviceTakesTheMemberOverIfThatIsChosen() {
        duplicates = Duplicates.TAKE_OVER;
        serve();
        Client<Up, Down> phone = on.join(GAME, "ann");
        on.join(GAME, "bob");
        phone.send(new Ordered(1));
        on.settle();

        Client<Up, Down> laptop = on.join(GAME, "ann");
        laptop.send(new Ordered(2));
        on.settle();
        on.crash();
        laptop.send(new Ordered(3));
        on.settle();

        assertThat(heard)
                .filteredOn(event -> !event.matches("away|back"))
                .containsExactly("join", "join", "got 1", "taken over", "got 2", "got 3");
        assertThat(List.of(phone.state(), laptop.state())).containsExactly(State.CLOSED, State.CONNECTED);
    }

    @Test
    void aRequestThatTheOldClientHadConfirmedEndsAsUnknown() {
        duplicates = Duplicates.TAKE_OVER;
        serve();
        on.sim.connect(on.client(GAME, "ann").room("r").polled());
        Call<Integer> asked = room.members().get(0).request(new Twice(1));
        on.settle();

        on.join(GAME, "ann");

        assertThat(asked.outcome()).isEqualTo(Call.Outcome.UNKNOWN);
    }

    @Test
    void whereverALinkIsCutTheRoomSeesOneTakeOverAndEachMessageOnce() {
        for (int cutAfterMs = 0; cutAfterMs < 16; cutAfterMs++) {
            heard.clear();
            on.disk.clear();
            serve();
            Program program = new Program();
            Client<Up, Down> first = mortal(program);
            first.send(new Ordered(1));
            room.broadcast(new Text("seen"));
            on.settle();
            program.kill();
            room.broadcast(new Text("missed"));

            List<Down> got = new ArrayList<>();
            on.sim.after(ofMillis(cutAfterMs), on::cutLinks);
            Client<Up, Down> second = comeBack(first, got);

            assertThat(heard)
                    .filteredOn(event -> !event.matches("away|back"))
                    .containsExactly("join", "got 1", "taken over", "got 2");
            assertThat(got).containsExactly(new Text("missed"));
            second.close();
            on.settle();
            on.stop();
        }
    }

    @Test
    void clientsOfOneIdentityAreMembersOfTheirOwnWhereTheyAreKeptSeparate() {
        duplicates = Duplicates.SEPARATE;
        serve();
        Client<Up, Down> one = on.join(GAME, "ann");
        Client<Up, Down> other = on.join(GAME, "ann");
        on.restart();

        assertThat(room.members()).extracting(Member::identity).containsExactly("ann", "ann");
        assertThat(one.id()).isNotEqualTo(other.id());

        room.ban("ann", ofMinutes(1), "both of you");
        on.settle();
        assertThat(List.of(one.state(), other.state())).containsOnly(State.CLOSED);
    }

    @Test
    void aJoinThatIsGivenUpBeforeItsWelcomeFreesItsSeat() {
        serve();
        on.join(GAME, "host");
        on.diskTime = () -> ofSeconds(2);

        on.refusalOf(on.client(GAME, "ann").room("r").connectTimeout(ofSeconds(1)));
        on.sim.run(ofSeconds(10));

        assertThat(room.members()).extracting(Member::id).containsExactly("host");
    }
}
