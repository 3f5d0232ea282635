package dev.statewire.room.admission;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.room.Denied;
import dev.statewire.room.Limits;
import dev.statewire.room.quota.Quotas;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.websocket.WebSocketTransport;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class LinkAccountsTest {
    private static final int MIB = 1 << 20;
    private static final int BUFFER_BYTES = 32 * MIB;

    private final ByteBudget buffer = new ByteBudget(BUFFER_BYTES);
    private final WebSocketTransport transport = new WebSocketTransport();
    private final List<Link> links = new ArrayList<>();
    private final LinkAccounts accounts = new LinkAccounts(
            new Limits() {
                @Override
                public long serverBufferBytes() {
                    return BUFFER_BYTES;
                }
            },
            transport::count,
            Quotas.none(),
            buffer);

    private EmbeddedChannel sendHalfAMessage(String identity) throws Denied {
        EmbeddedChannel socket = new EmbeddedChannel();
        transport.adopt(socket, "/ws/game");
        accounts.admit(links.get(links.size() - 1), identity, false);
        socket.writeInbound(
                Unpooled.buffer().writeByte(0x82).writeByte(0xff).writeLong(MIB).writeZero(MIB / 2));
        return socket;
    }

    @Test
    void halfSentMessagesLeaveRoomForSmallOnesWhileSlowReadersHoldTheRest() throws Denied {
        transport.start(new LinkLimits(MIB, Duration.ofSeconds(15), buffer), links::add);
        buffer.add(BUFFER_BYTES / 8 * 7);
        List<EmbeddedChannel> sockets = new ArrayList<>();
        for (int i = 0; i < 20; i++) {
            sockets.add(sendHalfAMessage("member" + i));
        }

        assertThat(buffer.used()).isBetween(29L * MIB, 30L * MIB);
        sockets.forEach(EmbeddedChannel::finishAndReleaseAll);
        assertThat(buffer.used()).isEqualTo(BUFFER_BYTES / 8 * 7);
    }
}
