package dev.statewire.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.Game.Ordered;
import dev.statewire.Game.Twice;
import dev.statewire.session.Call.Outcome;
import dev.statewire.session.internal.Malformed;
import dev.statewire.transport.internal.Alarm;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A request ends once, and in the way that it really went. */
class RequestTest {
    private final Side side = new Side();

    RequestTest() throws Malformed {}

    @Test
    void oneThatIsDeliveredButUnansweredEndsAsUnknownWithItsSession() throws Malformed {
        Call<Integer> call = side.session.request(new Twice(1), Alarm.NEVER);
        side.write();
        side.receive("ack 1");
        side.session.lose("gone");
        assertThat(call.delivery().status()).isEqualTo(Status.DELIVERED);
        assertThat(call.outcome()).isEqualTo(Outcome.UNKNOWN);
        assertThatThrownBy(() -> call.answer().getNow(null))
                .cause()
                .isInstanceOfSatisfying(
                        Call.Failed.class,
                        failed -> assertThat(failed.outcome()).isEqualTo(Outcome.UNKNOWN));
    }

    @Test
    void oneThatNeverLeftEndsAsNotSent() {
        Call<Integer> call = side.session.request(new Twice(1), Alarm.NEVER);
        side.session.lose("gone");
        assertThat(call.outcome()).isEqualTo(Outcome.NOT_SENT);
    }

    @Test
    void oneThatTimesOutUnwrittenIsTakenBackAlone() {
        Call<Integer> brief = side.session.request(new Twice(1), 100);
        Call<Integer> patient = side.session.request(new Twice(2), 200);
        side.send(new Ordered(3));
        assertThat(side.session.advance(99)).isEqualTo(100);
        assertThat(side.session.advance(100)).isEqualTo(200);
        assertThat(brief.outcome()).isEqualTo(Outcome.TIMED_OUT);
        assertThat(brief.delivery().status()).isEqualTo(Status.NOT_SENT);
        assertThat(patient.outcome()).isEqualTo(Outcome.WAITING);
        assertThat(side.write()).containsExactly("req 1 Twice {\"n\":2}", "msg 2 Ordered {\"n\":3}");
    }

    @ParameterizedTest
    @CsvSource({"res 1 1 2, ANSWERED", "ok 1 1, ACKNOWLEDGED", "err 1 1 \"no\", REJECTED", "res 1 1 [], UNKNOWN"})
    void onlyItsFirstReplyCounts(String reply, Outcome outcome) throws Malformed {
        Call<Integer> call = side.session.request(new Twice(1), 100);
        side.write();
        side.receive(reply + "\nerr 2 1 \"again\"");
        side.session.advance(100);
        assertThat(call.outcome()).isEqualTo(outcome);
        assertThat(call.answer()).isDone();
        assertThat(side.events).hasSize(outcome == Outcome.UNKNOWN ? 1 : 0);
    }

    @Test
    void oneThatCannotBeReadIsRejectedAndReported() throws Malformed {
        side.receive("req 1 Unheard {}\nreq 2 Twice []");
        assertThat(side.events).containsExactly("unreadable Unheard", "unreadable Twice");
        assertThat(side.write()).map(line -> line.split(" \"", -1)[0]).containsExactly("ack 2", "err 1 1", "err 2 2");
    }

    @Test
    void aRejectionGoesOutThoughItIsOverThePeersLimit() throws Malformed {
        side.receive("req 1 Twice {}");
        side.session.limitOutbound(5);
        long request = side.requests.get(0);
        assertThatThrownBy(() -> side.session.answer(request, 123_456, null)).hasMessageContaining("over the limit");
        side.session.reject(request, "too long an answer");
        assertThat(side.write()).contains("err 1 1 \"too long an answer\"");
    }

    @Test
    void aReplyToARequestThatWasUndoneCannotAnswerTheNextOfThatNumber() throws Malformed {
        side.receive("req 1 Twice {}\nreq 2 Twice {}");
        side.requests.forEach(request -> side.session.answer(request, 7, null));
        side.session.rewind(Map.of(2, 1L));
        assertThat(side.write()).containsExactly("res 1 1 7", "res 2 0 7");
    }
}
