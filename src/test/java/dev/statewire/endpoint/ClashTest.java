package dev.statewire.endpoint;

import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import dev.statewire.testkit.Simulation;
import org.junit.jupiter.api.Test;

class ClashTest {
    sealed interface Up {}

    record Move() implements Up {}

    record Jump() implements Up {}

    interface Menu {
        sealed interface Choice {}

        record Move() implements Choice {}

        interface Deeper {
            record Move() implements Choice {}
        }
    }

    record Player(String nickname) {}

    private static final String HERE = ClashTest.class.getName();
    private static final Endpoint<Up, NoMessages> GAME = Endpoint.of("game", Up.class, NoMessages.class);

    static class Rooms implements RoomType<Up, NoMessages> {
        @Override
        public Endpoint<Up, NoMessages> endpoint() {
            return GAME;
        }

        @Override
        public void setUp(Room<Up, NoMessages> room) {}
    }

    private static void assertNames(Runnable definition, String... words) {
        assertThatIllegalArgumentException().isThrownBy(definition::run).withMessageContainingAll(words);
    }

    private static void serve(RoomType<?, ?>... types) {
        new Simulation(1).server(types);
    }

    @Test
    void twoMessagesOfOneNameAreBothNamed() {
        assertNames(
                () -> Endpoint.of("menu", Menu.Choice.class, NoMessages.class),
                HERE + "$Menu$Move",
                HERE + "$Menu$Deeper$Move");
    }

    @Test
    void twoComponentsOfOneNameAreBothNamed() {
        assertNames(
                () -> serve(RoomType.of(GAME.withComponents(Move.class, Menu.Move.class), room -> {})),
                HERE + "$Move and " + HERE + "$Menu$Move");
    }

    @Test
    void aBuiltInComponentIsCalledOurs() {
        assertNames(
                () -> serve(RoomType.of(GAME.withComponents(Player.class), room -> {})),
                "Statewire's own dev.statewire.world.Player and " + HERE + "$Player");
    }

    @Test
    void twoRoomTypesOfOneEndpointAreNamedByWhereTheyWereWritten() {
        assertNames(
                () -> serve(new Rooms(), RoomType.of(GAME, room -> {})),
                "two room types serve game: " + HERE + "$Rooms and " + HERE);
    }

    @Test
    void twoChannelsOfOneIdAreNamedByTheirTypes() {
        assertNames(
                () -> GAME.withChannel(Channel.of(7, Channel.Kind.ORDERED), Move.class)
                        .withChannel(Channel.of(7, Channel.Kind.UNRELIABLE), Jump.class),
                "the id 7",
                HERE + "$Move",
                HERE + "$Jump");
    }
}
