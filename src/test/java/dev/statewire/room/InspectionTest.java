package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game.Down;
import dev.statewire.Game.Text;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.room.RoomReport.CommitReport;
import dev.statewire.room.RoomReport.MemberReport;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The names and the times that an operator is shown. */
class InspectionTest {
    record Hello(String name, String nickName) {}

    record Team(List<String> ids) {}

    private static final Address ROOM = new Address("game", "r");
    private static final Endpoint<Hello, NoMessages> GREETED =
            Endpoint.of("game", Hello.class, NoMessages.class).withConnect(Hello.class);

    private final Machine on = new Machine();
    private Room<Hello, NoMessages> room;

    @AfterEach
    void close() {
        on.close();
    }

    private RoomReport report(String filter) {
        RoomReport.Query query = new RoomReport.Query(filter, 0, 9, 0, 9);
        return on.sim.await(
                "the report", on.server.inspection().report(ROOM, query).orElseThrow());
    }

    private String join(String token, String nickname) {
        return on.sim
                .connect(on.client(GREETED, token).room("r").connectMessage(new Hello("of a hero", nickname)))
                .id()
                .orElseThrow();
    }

    @Test
    void aMemberIsNamedByItsTokenOrElseByItsConnectMessageOrElseInShort() {
        on.authenticator =
                token -> completedFuture(new Identity(token, "ann".equals(token) ? "Ann Ash" : null, List.of("*")));
        on.start(RoomType.of(GREETED, made -> {}));
        join("ann", "Annie");
        join("bob", "Bobby");
        join("cy", null);
        join("di", "\u202Eevil");
        join(null, "\uD83C\uDFB2".repeat(65));
        String nameless = join(null, " \u200b");

        assertThat(report("").members())
                .extracting(MemberReport::displayName)
                .containsExactly(
                        "Ann Ash",
                        "Bobby",
                        "cy",
                        "\uFFFDevil",
                        "\uD83C\uDFB2".repeat(63) + "…",
                        "Guest " + nameless.substring(6, 12));
        assertThat(report("BBY").members()).extracting(MemberReport::name).containsExactly("bob");
    }

    @Test
    void aReportNamesTheMembersWhoseIdsItsEntitiesHold() {
        on.start(RoomType.of(GREETED, made -> room = made));
        String ann = join(null, "Ann");
        join(null, "Bob");
        room.world().declare(Team.class);
        room.world().spawn(new Team(List.of(ann, "nobody")));

        assertThat(report("Bob").names()).isEqualTo(Map.of(ann, "Ann"));
    }

    @Test
    void aRoomsCommitsAreTimedUntilTheyAreStoredAndLookingMakesNone() {
        on.start(RoomType.of(GAME, made -> made.on(Text.class, (from, text) -> from.send(text))));
        Client<Up, Down> ann = on.join(GAME, "ann");
        on.sim.run(ofSeconds(5));
        CommitReport quick = report("").commits();
        assertThat(quick.recentMs()).isEqualTo(3);

        on.diskTime = () -> ofMillis(803);
        ann.send(new Text("slow"));
        on.sim.run(ofMillis(500));
        assertThat(report("").commits()).isEqualTo(new CommitReport(quick.count(), 3, 3, 500));
        on.diskTime = () -> ofMillis(3);
        on.sim.run(ofMillis(304));
        assertThat(report("").commits()).isEqualTo(new CommitReport(quick.count() + 1, 103, 803, 0));

        on.sim.run(ofSeconds(60));
        long writes = on.writes;
        report("");
        on.sim.run(ofSeconds(5));
        assertThat(on.writes).isEqualTo(writes);
    }

    @Test
    void aRoomThatIsNotSavedHasNoCommitTimes() {
        on.server = on.sim.server(RoomType.of(GAME, made -> {}));
        assertThat(on.server.inspection().report(ROOM, new RoomReport.Query("", 0, 9, 0, 9)))
                .isEmpty();
        on.open(GAME);

        assertThat(report("").commits()).isNull();
    }
}
