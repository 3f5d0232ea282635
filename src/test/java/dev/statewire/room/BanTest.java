package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game.Down;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.client.State;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BanTest {
    private final Machine on = new Machine();
    private Room<Up, Down> room;

    @BeforeEach
    void serve() {
        on.start(RoomType.of(GAME, made -> room = made));
    }

    @AfterEach
    void close() {
        on.close();
    }

    private Reason refusalOfBob() {
        return on.refusalOf(on.client(GAME, "bob").room("r"));
    }

    @Test
    void aBanEndsTheSessionAndHoldsThroughACrashUntilItsTime() {
        on.join(GAME, "ann");
        Client<Up, Down> bob = on.join(GAME, "bob");
        room.ban("bob", ofMinutes(10), "be polite");

        assertThat(on.sim.await("his end", bob.closed())).isEqualTo(Code.BANNED.because("be polite"));
        on.crash();
        assertThat(refusalOfBob().code()).isEqualTo(Code.BANNED);
        assertThat(refusalOfBob().message()).isEqualTo("be polite (until 1970-01-01T00:10:00Z)");
        on.sim.connect(on.client(GAME, "bob").room("another"));

        on.sim.run(ofMinutes(10));
        assertThat(on.join(GAME, "bob").state()).isEqualTo(State.CONNECTED);
        assertThat(on.log.lines).isEmpty();
    }

    @Test
    void someoneWhoIsNotThereCanBeBannedForGoodAndLetInAgain() {
        on.join(GAME, "ann");
        room.ban("bob", ChronoUnit.FOREVER.getDuration(), "");
        on.restart();
        assertThat(refusalOfBob().code()).isEqualTo(Code.BANNED);

        assertThat(List.of(room.unban("bob"), room.unban("bob"))).containsExactly(true, false);
        on.restart();
        assertThat(on.join(GAME, "bob").state()).isEqualTo(State.CONNECTED);
    }

    @Test
    void aClientWhoAsksForAnyRoomGetsOneThatHasNotBannedIt() {
        Client<Up, Down> ann = on.sim.connect(on.client(GAME, "ann"));
        room.ban("bob", ofMinutes(10), "");

        assertThat(on.sim.connect(on.client(GAME, "bob")).room()).isPresent().isNotEqualTo(ann.room());
        assertThat(on.sim.connect(on.client(GAME, "cy")).room()).isEqualTo(ann.room());
    }
}
