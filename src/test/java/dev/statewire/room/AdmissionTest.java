package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.Game.Down;
import dev.statewire.Game.Ordered;
import dev.statewire.Game.Text;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Codec;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.session.Reason.Code;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Who is let in, as whom, and what the others are told. */
class AdmissionTest extends SimulatedRoom {
    private void serveWith(Authenticator authenticator) {
        server = sim.server(authenticator, limits, RoomType.of(endpoint, made -> room = made));
    }

    @ParameterizedTest(name = "{0} to {1}/{2}: {3}")
    @CsvSource({
        "game/r, game, r, true",
        "game/r, game, r2, false",
        "game/r, chat, r, false",
        "game/r, game, , false",
        "game/, game, , false",
        "game/r*, game, r, true",
        "game/r*, game, r2, true",
        "game/r*, game, s, false",
        "game/r*, game, , false",
        "game/*, game, , true",
        "game/*, games, r, false",
        "*, chat, , true"
    })
    void anIdentityAdmitsToTheRoomsThatItNames(String rooms, String endpoint, String room, boolean admitted) {
        assertThat(new Identity("ann", null, List.of("other/x", rooms)).admits(new Address(endpoint, room)))
                .isEqualTo(admitted);
    }

    @Test
    void aTokenForOneRoomMakesAndOpensNoOther() {
        serveWith(token -> completedFuture(new Identity("ann", "Ann Lee", List.of("game/r"))));

        assertThat(refusalOf(as("ann").room("s")))
                .isEqualTo(Code.FORBIDDEN.because("the token does not admit to game/s"));
        assertThat(server.rooms()).isEmpty();
        assertThatThrownBy(() -> sim.await("the check", server.authorize("ann", new Address("game", "s"), null)))
                .hasCauseInstanceOf(Denied.class);

        join("ann");
        assertThat(member("ann").name()).isEqualTo("Ann Lee");
        assertThat(sim.await("the check", server.authorize("ann", new Address("game", "r"), null))
                        .subject())
                .isEqualTo("ann");
    }

    @Test
    void aSharedSecretAdmitsOnlyThoseWhoKnowItEachAsAGuestOfItsOwn() {
        serveWith(Authenticator.sharedSecret("sesame"));

        assertThat(refusalOf(as("sesam"))).isEqualTo(Code.UNAUTHORIZED.because("wrong token"));
        assertThat(refusalOf(sim.client(GAME).room("r"))).isEqualTo(Code.UNAUTHORIZED.because("a token is needed"));
        join("sesame");
        join("sesame");
        assertThat(room.members()).hasSize(2).allMatch(member -> member.id().matches("guest-[0-9a-f]{20}"));
    }

    @Test
    void aStrangerIsNotToldWhichEndpointsThereAre() {
        serveWith(Authenticator.closed("not today"));
        endpoint = Endpoint.of("other", Up.class, Down.class);
        assertThat(refusalOf(as("ann"))).isEqualTo(Code.UNAUTHORIZED.because("not today"));
    }

    @Test
    void aTokenThatCannotBeCheckedIsTriedAgain() {
        serveWith(token -> {
            if (sim.now().toSeconds() < 2) {
                throw new IllegalStateException("no keys yet");
            }
            return completedFuture(Identity.of(token));
        });

        assertThat(join("ann").id()).contains("ann");
        assertThat(log.lines).isNotEmpty().allMatch(line -> line.contains("no keys yet"));
    }

    @Test
    void aCheckThatEndsAfterTheHandshakesTimeoutMakesNoRoom() {
        CompletableFuture<Identity> slow = new CompletableFuture<>();
        serveWith(token -> slow);
        assertThat(refusalOf(as("ann").connectTimeout(ofSeconds(8))).code()).isEqualTo(Code.TIMEOUT);
        sim.run(limits.handshakeTimeout());

        slow.complete(Identity.of("ann"));
        settle();
        assertThat(room).isNull();
    }

    @Test
    void aClientOfAnotherEndpointVersionOrCodecIsToldWhich() {
        serveWith(Authenticator.none());

        assertThat(refusalOf(sim.client(Endpoint.of("other", Up.class, Down.class))))
                .isEqualTo(Code.NO_ENDPOINT.because("there is no endpoint other"));
        assertThat(refusalOf(sim.client(GAME.withVersion(7))))
                .isEqualTo(Code.VERSION.because("the client has protocol version 7, and the server 1"));
        assertThat(refusalOf(sim.client(GAME.withCodec(Codec.cbor()))))
                .isEqualTo(Code.VERSION.because("the client has the codec cbor, and the server json"));
    }

    @Test
    void theConnectMessageMustBeThereAndOfItsType() {
        endpoint = GAME.withConnect(Ordered.class);
        serveWith(Authenticator.none());

        assertThat(refusalOf(sim.client(GAME)))
                .isEqualTo(Code.MALFORMED.because("hello needs a connect message: Ordered"));
        sim.connect(as("ann").connectMessage(new Ordered(4)));
        Member<Up, Down> ann = room.members().get(0);
        assertThat(ann.connectMessage(Ordered.class)).isEqualTo(new Ordered(4));
        assertThatIllegalStateException().isThrownBy(() -> ann.connectMessage(Text.class));
    }

    @Test
    void aGuestCannotResumeTheSessionOfSomeoneWithAName() {
        serveWith(token -> completedFuture(token.equals("ann") ? Identity.of("ann") : Identity.GUEST));
        List<String> tokens = new ArrayList<>(List.of("ann", "nobody"));
        Client<Up, Down> ann = sim.connect(as("ann").token(() -> tokens.remove(0)));
        network.cut();

        assertThat(sim.await("the refusal", ann.closed()).code()).isEqualTo(Code.FORBIDDEN);
    }
}
