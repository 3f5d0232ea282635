package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.Game.Down;
import dev.statewire.Game.Up;
import dev.statewire.session.Guest;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Refusal;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GuestsTest {
    private final Machine on = new Machine();
    private Room<Up, Down> room;

    @BeforeEach
    void serve() {
        on.settings = server -> server.guests(List.of("game/r"));
        on.start(RoomType.of(GAME, made -> room = made));
    }

    @AfterEach
    void close() {
        on.close();
    }

    private Guests guests() {
        return on.server.guests().orElseThrow();
    }

    private Guest guest(String name) {
        return on.sim.await("a guest", guests().create(name));
    }

    @Test
    void aGuestLastsThroughACrashAndIsToldApartFromOthers() {
        Guest guest = guest(null);
        on.crash();
        on.join(GAME, guest.token());
        on.join(GAME, "ann");

        assertThat(guest.name()).matches("[A-Z][a-z]+ [A-Z][a-z]+ \\d\\d");
        assertThat(room.members())
                .map(member -> List.of(member.id(), member.name(), member.isGuest()))
                .containsExactly(List.of(guest.id(), guest.name(), true), List.of("ann", "ann", false));
        assertThat(on.refusalOf(on.client(GAME, guest.token()).room("other")).code())
                .isEqualTo(Code.FORBIDDEN);
    }

    @Test
    void aRenamedGuestKeepsItsId() {
        Guest before = guest("Ann");
        Guest after = on.sim.await("the name", guests().rename(before.token(), "  Zoe\u0308 \t 🦊 "));

        assertThat(List.of(after.id(), after.name())).containsExactly(before.id(), "Zoë 🦊");
        assertThat(on.sim.await("the check", guests().verify(after.token()))).isEqualTo(after);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                " ",
                "\u200d",
                "\u3164 \u2800",
                "\u0301",
                "a\u202eb",
                "a\0",
                "\ud83d",
                "abcdefghijklmnopqrstuvwxyzabcdefg"
            })
    void aNameIsShortAndVisible(String name) {
        assertThatThrownBy(() -> guest(name)).hasMessage("a name is 1 to 32 visible characters");
    }

    @Test
    void noChangeToATokenPasses() {
        String token = guest("Ann").token();
        for (int i = "guest.".length(); i < token.length(); i++) {
            String forged = token.substring(0, i) + (token.charAt(i) == 'A' ? 'B' : 'A') + token.substring(i + 1);
            assertThatThrownBy(() -> on.sim.await("the check", guests().verify(forged)))
                    .isInstanceOf(Refusal.class);
        }
    }

    @Test
    void aProviderCannotNameAGuest() {
        assertThat(on.refusalOf(on.client(GAME, guest("Ann").id()).room("r")).code())
                .isEqualTo(Code.UNAUTHORIZED);
    }
}
