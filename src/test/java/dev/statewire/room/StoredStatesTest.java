package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game.Down;
import dev.statewire.Game.Up;
import dev.statewire.data.FormerNames;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Which stored state a class gets when several go by its names, and what becomes of the others. */
class StoredStatesTest {
    record Purse(List<Integer> coins) {}

    record Wallet(List<Integer> coins) {}

    @FormerNames({"Purse", "Wallet"})
    record Account(List<Integer> coins) {}

    private final Deploys<Up, Down> on = new Deploys<>();

    @BeforeEach
    void start() {
        on.deploy(GAME, room -> {});
    }

    @AfterEach
    void close() {
        on.close();
    }

    private List<Integer> purse() {
        return on.room.state(Purse.class, () -> new Purse(new ArrayList<>())).coins();
    }

    private List<Integer> wallet(Integer... initial) {
        return on.room
                .state(Wallet.class, () -> new Wallet(new ArrayList<>(List.of(initial))))
                .coins();
    }

    private List<Integer> account() {
        return on.room
                .state(Account.class, () -> new Account(new ArrayList<>()))
                .coins();
    }

    @Test
    void aStateThatWasMadeInPlaceOfAnotherAndNeverChangedGivesWayToIt() {
        wallet().add(7);
        on.restart();
        purse();
        on.restart();
        purse();
        on.restart();

        assertThat(account()).containsExactly(7);
    }

    @Test
    void theOneThatGaveWayIsNotKept() {
        purse().add(7);
        on.restart();
        wallet(1);
        on.restart();

        assertThat(account()).containsExactly(7);
        assertThat(wallet(2)).containsExactly(2);
    }

    @Test
    void ofTwoThatWereChangedAClassGetsItsOwnAndTheOtherIsKept() {
        purse().add(1);
        account().add(2);
        on.restart();

        assertThat(account()).containsExactly(2);
        on.restart();
        assertThat(purse()).containsExactly(1);
    }

    @Test
    void aStateOfAnotherNameIsNotTaken() {
        purse().add(7);
        on.restart();
        assertThat(wallet()).isEmpty();
    }

    @Test
    void droppingWhatIsUnknownSparesAStateThatAHandlerMayYetAskFor() {
        purse().add(7);
        on.restart();
        on.room.dropUnknown();
        on.restart();

        assertThat(purse()).containsExactly(7);
    }
}
