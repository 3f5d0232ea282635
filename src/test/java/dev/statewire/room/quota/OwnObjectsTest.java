package dev.statewire.room.quota;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class OwnObjectsTest {
    @Test
    void smallMessagesDoNotHaveALargeStateMeasuredForEach() {
        Charges charges = new Charges(Quotas.none(), false, () -> {});
        OwnObjects own = new OwnObjects(charges, more -> {});
        AtomicInteger measured = new AtomicInteger();
        byte[] state = new byte[1 << 20];
        own.start(() -> {
            measured.incrementAndGet();
            return state;
        });
        for (int nowMs = 0; nowMs < 2500; nowMs++) {
            own.keepUp(1 << 20, nowMs);
            own.beforeMessage(charges.of("ann"), 100);
        }

        assertThat(measured).hasValue(4);
    }
}
