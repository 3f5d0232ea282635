package dev.statewire.session;

import static dev.statewire.Game.GAME;
import static dev.statewire.session.Side.ACK_DELAY_NS;
import static dev.statewire.session.Side.MAX_MESSAGE_BYTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.Game;
import dev.statewire.Game.Lossy;
import dev.statewire.Game.Ordered;
import dev.statewire.Game.Text;
import dev.statewire.Game.Unordered;
import dev.statewire.endpoint.Channel;
import dev.statewire.session.internal.Malformed;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.internal.Alarm;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a session takes from its peer, and when it says so. */
class ReceivingTest {
    private final Side side = new Side();

    ReceivingTest() throws Malformed {}

    @Test
    void anAcknowledgementWaitsForItsDelayOrAMessageToTravelWith() throws Malformed {
        side.nowNs = 5;
        assertThat(side.receive("msg 1 Ordered {}\nmsg 2 Ordered {}")).isEqualTo(2);
        assertThat(side.session.advance(5)).isEqualTo(5 + ACK_DELAY_NS);
        assertThat(side.write()).isEmpty();
        side.nowNs += ACK_DELAY_NS;
        assertThat(side.write()).containsExactly("ack 2");

        side.receive("msg 3 Ordered {}");
        assertThat(side.write()).isEmpty();
        side.send(new Ordered(1));
        assertThat(side.write()).containsExactly("ack 3", "msg 1 Ordered {\"n\":1}");
        side.receive("ack 1");
        assertThat(side.session.advance(side.nowNs)).isEqualTo(Alarm.NEVER);
    }

    @Test
    void muchDataIsAcknowledgedAtOnceOrAsSoonAsTheLinkHasRoom() throws Malformed {
        side.receive("msg 1 Text {\"text\":\"" + "x".repeat(32 * 1024) + "\"}");
        side.link.writable = false;
        assertThat(side.write()).isEmpty();
        side.link.writable = true;
        assertThat(side.write()).containsExactly("ack 1");
    }

    @Test
    void aPingIsAnsweredOnce() throws Malformed {
        side.receive("ping 42");
        assertThat(side.write()).containsExactly("pong 42");
        assertThat(side.write()).isEmpty();
    }

    @Test
    void unorderedMessagesCountOnceAroundAGap() throws Malformed {
        for (int n : new int[] {2, 4, 1, 4, 2, 3, 4}) {
            side.receive("msg 1:%d Unordered {\"n\":%d}".formatted(n, n));
        }
        assertThat(side.heard).containsExactly(new Unordered(2), new Unordered(4), new Unordered(1), new Unordered(3));
        assertThat(side.session.received()).isEqualTo(Map.of(1, 4L));
    }

    @Test
    void unreliableNumbersNeverGoBackWithinALinkAndBeginAgainOnTheNext() throws Malformed {
        side.receive("lossy 0:5 Lossy {\"n\":1}\nlossy 0:5 Lossy {\"n\":2}\nlossy 0:4 Lossy {\"n\":3}");
        side.relink(0, 0);
        side.receive("lossy 0:1 Lossy {\"n\":4}");
        assertThat(side.heard).containsExactly(new Lossy(1), new Lossy(4));
    }

    @Test
    void takesFramesAsAPersonTypesThem() throws Malformed {
        side.receive("\r\nmsg - Ordered {\"n\":1}\r\n\r\nmsg - Ordered {\"n\":2}\r\nping 7\r\n");
        assertThat(side.heard).containsExactly(new Ordered(1), new Ordered(2));
        assertThat(side.write()).containsExactly("pong 7");
    }

    @Test
    void aBodyMayReachTheLimitButNotPassIt() throws Malformed {
        String text = Game.ofSize(MAX_MESSAGE_BYTES).text();
        side.receive("msg 1 Text {\"text\":\"" + text + "\"}");
        for (String line : List.of("msg 2 Text", "res 2 1")) {
            assertThatThrownBy(() -> side.receive(line + " {\"text\":\"x" + text + "\"}"))
                    .hasMessageContaining("over the limit");
        }
        assertThat(side.heard).containsExactly(new Text(text));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            msg 2 Ordered {}            | message 2 does not follow 0
            msg 0 Ordered {}            | message 0 does not follow 0
            msg 1:131073 Unordered {}   | message 1:131073 does not follow 0
            msg 256:1 Ordered {}        | frame "msg": there is no channel 256
            msg 1                       | frame "msg": a name is missing or too long
            lossy - Lossy {}            | frame "lossy": it needs a channel and a number
            ping 9007199254740992       | frame "ping": a number is missing or invalid
            ping                        | frame "ping": a number is missing or invalid
            ack 1                       | message 1 was never sent
            """)
    void aFrameThatBreaksTheProtocolIsRefused(String frame, String problem) {
        assertThatThrownBy(() -> side.receive(frame))
                .isInstanceOf(Malformed.class)
                .hasMessage(problem);
        assertThat(side.heard).isEmpty();
    }

    @Test
    void aCountedBodyThatIsCutShortIsRefused() {
        assertThatThrownBy(() -> side.receive("#3 msg 1 Ordered\n{}")).hasMessageContaining("cut short");
    }

    @Test
    void aChannelThatIsDeclaredAsOrderedTakesNoGap() throws Malformed {
        var endpoint = GAME.withChannel(Channel.of(5, Channel.Kind.ORDERED), Ordered.class);
        Side strict = new Side(endpoint, 1 << 20, ByteBudget.unlimited());
        assertThatThrownBy(() -> strict.receive("msg 5:2 Ordered {}")).hasMessageContaining("does not follow");
    }
}
