package dev.statewire.client.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.endpoint.Channel;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.transport.Link;
import dev.statewire.transport.SendOnlyLink;
import dev.statewire.transport.SendResult;
import org.junit.jupiter.api.Test;

/** What a simulated loop cannot show, since its timers are never late. */
class ProbeTest {
    private static final long SECOND_NS = 1_000_000_000;

    private final Link full = new SendOnlyLink() {
        @Override
        public boolean isWritable(Channel channel) {
            return false;
        }

        @Override
        public int batchBytes() {
            return 1024;
        }

        @Override
        public SendResult send(Channel channel, byte[] bytes, int length, boolean text) {
            return SendResult.FULL;
        }
    };

    @Test
    void aClientThatStoodStillGetsOneChanceToReadBeforeItJudgesTheLink() {
        Probe probe = new Probe(full, Channel.ORDERED, new Patience(), 0, 15 * SECOND_NS);
        probe.watch(0, 0, true, 0);
        probe.write(FrameWriter.ofThread(), SECOND_NS);
        assertThat(probe.condemns(9 * SECOND_NS)).isFalse();
        assertThat(probe.dueNs()).isEqualTo(9 * SECOND_NS + SECOND_NS / 4);
        assertThat(probe.condemns(20 * SECOND_NS)).isTrue();
    }
}
