package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game;
import dev.statewire.Game.Text;
import dev.statewire.session.Drop;
import dev.statewire.session.Reason.Code;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The figures that a server gives its operator. */
class CountersTest extends SimulatedRoom {
    @Test
    void sessionsAreCountedAsTheyJoinResumeAndEnd() {
        serve(room -> {});
        Counters counters = server.counters(GAME);
        List.of("ann", "bob", "cy", "dee").forEach(this::join);
        member("bob").kick("out");
        network.cut();
        settle();

        assertThat(counters)
                .returns(4L, Counters::joins)
                .returns(1L, Counters::resumes)
                .returns(3L, Counters::sessions);
        assertThat(List.of(counters.ends(Code.KICKED), counters.ends(Code.LEFT)))
                .containsExactly(1L, 0L);
    }

    @Test
    void bytesAreCountedEachWayAndTicksAsTheyRun() {
        serve(room -> {
            room.onTick(10, tick -> {});
            room.on(Text.class, (from, text) -> from.send(Game.ofSize(3_000)));
        });
        join("ann").send(Game.ofSize(1_000));
        settle();

        assertThat(server.counters(GAME).bytesIn()).isBetween(1_000L, 1_100L);
        assertThat(server.counters(GAME).bytesOut()).isBetween(3_000L, 3_100L);
        assertThat(server.counters(GAME).ticks()).isEqualTo(10);
    }

    @Test
    void aMessageIsCountedAsItComesAndForEachMemberThatItGoesTo() {
        serve(room -> room.on(Text.class, (from, text) -> room.broadcast(text)));
        List.of("bob", "cy").forEach(this::join);
        join("ann").send(new Text("hello"));
        settle();

        assertThat(server.counters(GAME)).returns(1L, Counters::messagesIn).returns(3L, Counters::messagesOut);
    }

    @Test
    void eachDropIsCountedAndOnlyTheFirstOfAMemberIsLogged() {
        serve(room -> {});
        join("ann");
        Text tooLarge = Game.ofSize(limits.maxMessageBytes() + 1);
        member("ann").send(tooLarge);
        member("ann").send(tooLarge);

        assertThat(server.counters(GAME).drops(Drop.TOO_LARGE)).isEqualTo(2);
        assertThat(log.lines).singleElement().asString().contains("a message to ann was not sent");
    }
}
