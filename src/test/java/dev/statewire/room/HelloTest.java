package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game.Text;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Channel;
import dev.statewire.session.internal.Handshake;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Hellos that our own client would not send: broken, repeated or late. */
class HelloTest {
    private static final LinkLimits LIMITS = new LinkLimits(1 << 20, ofSeconds(15), ByteBudget.unlimited());
    private static final String KEY = ",\"key\":\"0123456789abcdef\"";

    private final Machine on = new Machine();
    private final List<String> events = new ArrayList<>();

    /** One link, with the frames that came on it. */
    private final class Peer implements Link.Listener {
        final List<String> frames = new ArrayList<>();
        final Link link =
                on.sim.await("a link", on.transport.dial(on.sim.loop(), new Address("game", "r"), null, LIMITS));
        boolean closed;

        Peer() {
            link.listen(this);
        }

        Peer send(String text) {
            byte[] bytes = text.getBytes(UTF_8);
            link.send(Channel.ORDERED, bytes, bytes.length, true);
            link.flush();
            on.sim.run(ofMillis(100));
            return this;
        }

        String last() {
            return frames.get(frames.size() - 1);
        }

        /** The field of a hello that takes this link's session up. */
        String resume(String received) {
            String welcome = frames.get(0);
            return ",\"resume\":" + welcome.substring("welcome ".length(), welcome.indexOf(",\"received\""))
                    + ",\"received\":" + received + "}";
        }

        @Override
        public void onMessage(int channel, byte[] payload, boolean text) {
            frames.addAll(new String(payload, UTF_8).lines().toList());
        }

        @Override
        public void onClosed(String reason) {
            closed = true;
        }
    }

    @BeforeEach
    void start() {
        on.start(RoomType.of(GAME, 3, room -> {
            room.on(Text.class, Member::send);
            room.onJoin(member -> events.add("join"));
            room.onLeave((member, why) -> events.add("leave " + why.code()));
        }));
    }

    @AfterEach
    void close() {
        on.close();
    }

    private Peer hello(String more) {
        return new Peer().send("hello {\"wire\":1" + more + "}");
    }

    private static void assertRefused(Peer peer, String code) {
        assertThat(peer.last()).startsWith("bye {\"code\":\"" + code + "\"");
        assertThat(peer.closed).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"gibberish", "ping 1", "hello", "hello {\"wire\":1}\nping 1"})
    void theFirstMessageIsOneHelloAndNothingElse(String first) {
        assertRefused(new Peer().send(first), "malformed");
        assertThat(on.log.lines).hasSize(1);
    }

    @Test
    void anotherWireVersionIsRefused() {
        assertRefused(new Peer().send("hello {\"wire\":2}"), "version");
    }

    @ParameterizedTest
    @CsvSource({"15, bye", "16, welcome", "128, welcome", "129, bye"})
    void aKeyHasALeastAndAGreatestLength(int length, String answer) {
        assertThat(hello(",\"key\":\"" + "k".repeat(length) + "\"").last()).startsWith(answer);
    }

    @ParameterizedTest
    @CsvSource({"0, welcome", "1, bye"})
    void aHelloHasAGreatestLength(int over, String answer) {
        int padding = Handshake.MAX_HELLO_BYTES - "hello {\"wire\":1}".length() + over;
        assertThat(hello(" ".repeat(padding)).last()).startsWith(answer);
    }

    @Test
    void aLinkThatSaysNothingIsClosedAfterFiveSeconds() {
        Peer silent = new Peer();
        on.sim.run(ofMillis(4_900));
        assertThat(silent.closed).isFalse();
        on.sim.run(ofMillis(200));
        assertRefused(silent, "timeout");
    }

    @Test
    void guestsWithNoKeyAreToldApart() {
        hello("");
        hello("");
        assertThat(events).containsExactly("join", "join");
    }

    @Test
    void aRepeatedHelloFindsItsSessionAndHoldsNoSecondSeat() {
        Peer first = hello(KEY);
        Peer second = hello(KEY);
        assertThat(second.frames).isEqualTo(first.frames);
        assertThat(first.closed).isTrue();

        second.send("bye {}");
        assertThat(events).containsExactly("join", "leave LEFT");
        assertThat(on.server.rooms()).isEmpty();
    }

    @Test
    void aLaterGenerationReplacesTheSessionAndAnEarlierOneIsStale() {
        hello(KEY + ",\"generation\":1");
        Peer current = hello(KEY + ",\"generation\":2");
        assertRefused(hello(KEY + ",\"generation\":1"), "unavailable");

        assertThat(events).containsExactly("join", "leave REPLACED", "join");
        assertThat(current.closed).isFalse();
    }

    @Test
    void aResumeWithTheWrongSecretOrALaterEpochLeavesTheSessionAlone() {
        Peer first = hello("");
        String resume = first.resume("{}");

        assertRefused(hello(resume.replaceFirst("\"secret\":\".", "\"secret\":\"!")), "expired");
        assertRefused(hello(resume.replace("\"epoch\":", "\"epoch\":9")), "expired");
        assertThat(first.closed).isFalse();
        assertThat(events).containsExactly("join");
    }

    @Test
    void aResumeFromBeforeWhatTheClientHasConfirmedIsStale() {
        Peer first = hello("").send("msg 1 Text {\"text\":\"a\"}").send("ack 1");

        assertRefused(hello(first.resume("{}")), "unavailable");
        assertThat(first.closed).isFalse();
    }

    @Test
    void aResumeThatClaimsWhatWasNeverSentEndsTheSession() {
        assertRefused(hello(hello("").resume("{\"2\":5}")), "malformed");
        assertThat(events).containsExactly("join", "leave MALFORMED");
    }

    @Test
    void aResumeFromBeforeACrashIsStaleOnceTheClientHasGoneOn() {
        Peer first = hello("");
        on.sim.run(ofSeconds(2));
        on.crash();
        Peer second = hello(first.resume("{}")).send("ping 1");
        assertThat(second.frames.get(0)).startsWith("welcome").doesNotContain("rewind");

        assertRefused(hello(first.resume("{}")), "unavailable");
        assertThat(second.closed).isFalse();
    }

    @Test
    void aClientThatHasHeardOfACrashIsNotRewoundAgain() {
        Peer first = hello("");
        on.sim.run(ofSeconds(2));
        on.crash();
        Peer second = hello(first.resume("{\"2\":5}"));
        assertThat(second.frames.get(0))
                .as("it has messages that the store lacks")
                .contains("\"rewind\"");

        assertThat(hello(second.resume("{}")).last()).startsWith("welcome").doesNotContain("rewind");
    }

    @Test
    void aJoinThatABackupLacksIsDoneAgainUnlessItsSeatIsTaken() {
        on.open(GAME);
        on.sim.run(ofSeconds(2));
        Runnable restore = on.backUp();
        List<String> resumes = Stream.of("ann", "bob", "cy")
                .map(name -> ",\"token\":\"" + name + "\"")
                .map(token -> token + hello(token).resume("{}"))
                .toList();
        restore.run();

        assertThat(hello(resumes.get(0)).last()).startsWith("welcome").contains("\"rewind\"");
        assertRefused(hello(resumes.get(1).replaceFirst("bob", "eve")), "expired");
        hello("");
        hello("");
        assertRefused(hello(resumes.get(2)), "full");
    }

    @Test
    void aSessionThatEndedBeforeACrashIsNotTakenForAJoinThatWasUndone() {
        on.open(GAME);
        Peer gone = hello(KEY).send("bye {}");
        on.sim.run(ofSeconds(2));
        on.crash();

        assertRefused(hello(KEY + gone.resume("{}")), "expired");
    }

    @ParameterizedTest
    @ValueSource(strings = {"gibberish", "hello {}", "msg 1 Nothing {}", "msg 1 Text {\"text\":", "ack 1"})
    void aMalformedFrameEndsTheSession(String frame) {
        assertRefused(hello("").send(frame), "malformed");
        assertThat(events).containsExactly("join", "leave MALFORMED");
        assertThat(on.log.lines).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({"63, msg", "64, bye"})
    void aMessageIsNestedNoDeeperThanTheLimit(int arrays, String answer) {
        Peer peer = hello("").send("msg 1 Text {\"x\":" + "[".repeat(arrays) + "]".repeat(arrays) + "}");
        assertThat(peer.last()).startsWith(answer);
    }

    @Test
    void aReturnThatWouldBeAJoinNeedsTheConnectMessage() {
        on.sim.await("the stop", on.server.stop());
        on.start(RoomType.of(GAME.withConnect(Text.class), room -> {
            room.onJoin(member -> member.send(member.connectMessage(Text.class)));
            room.onLeave((member, why) -> events.add("leave"));
        }));
        hello(KEY + ",\"connect\":{\"text\":\"hi\"}");

        assertRefused(hello(KEY + ",\"returning\":true,\"generation\":5,\"can\":[\"take-over\"]"), "expired");
        assertThat(events).isEmpty();
    }
}
