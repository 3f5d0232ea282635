package dev.statewire.room.admission;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Channel;
import dev.statewire.testkit.Simulation;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.memory.MemoryTransport;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class RelaysTest {
    private static final LinkLimits LIMITS = new LinkLimits(1 << 16, ofSeconds(15), ByteBudget.unlimited());

    private final Simulation sim = new Simulation(1);

    /** The dialling end, and then the accepting one. */
    private List<Link> pair() {
        MemoryTransport transport = new MemoryTransport();
        List<Link> ends = new ArrayList<>();
        transport.start(LIMITS, ends::add);
        ends.add(0, sim.await("a link", transport.dial(sim.loop(), new Address("game", "r"), null, LIMITS)));
        return ends;
    }

    @Test
    void aSenderIsHeldBackWhileTheFarEndDoesNotReadAndNothingIsLost() {
        List<Link> front = pair();
        List<Link> back = pair();
        Relays relays = new Relays();
        relays.open("owner", front.get(1), back.get(0), "hello".getBytes(UTF_8), null);
        Link owner = back.get(1);
        List<Integer> sent = new ArrayList<>();
        while (sent.size() < 1_000 && owner.isWritable(Channel.ORDERED)) {
            owner.send(
                    Channel.ORDERED,
                    ByteBuffer.allocate(10_000).putInt(sent.size()).array(),
                    10_000,
                    false);
            sent.add(sent.size());
            sim.run(ofMillis(1));
        }
        assertThat(sent).as("what two links' windows hold").hasSizeBetween(50, 60);

        List<Integer> got = new ArrayList<>();
        List<String> closes = new ArrayList<>();
        front.get(0).listen(new Link.Listener() {
            @Override
            public void onMessage(int channel, byte[] payload, boolean text) {
                got.add(ByteBuffer.wrap(payload).getInt());
            }

            @Override
            public void onClosed(String reason) {
                closes.add(reason);
            }
        });
        relays.close("another");
        sim.run(ofSeconds(1));
        assertThat(got).isEqualTo(sent);
        assertThat(closes).isEmpty();

        relays.close("owner");
        sim.run(ofSeconds(1));
        assertThat(closes).hasSize(1);
    }
}
