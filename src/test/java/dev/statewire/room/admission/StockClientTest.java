package dev.statewire.room.admission;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.room.RoomServer;
import dev.statewire.transport.internal.RawRequest;
import dev.statewire.transport.websocket.WebSocketServer;
import dev.statewire.transport.websocket.WebSocketTransport;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** On one plain server. */
class StockClientTest extends StockClientContract {
    @Override
    protected Servers start(Supplier<RoomServer.Builder> builders) {
        WebSocketTransport sockets = new WebSocketTransport();
        RoomServer server = builders.get().transport(sockets).build().start();
        WebSocketServer port =
                WebSocketServer.bind(sockets, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
        teardown.push(port);
        teardown.push(() -> server.stop().get());
        return new Servers(port.url(), server);
    }

    @Test
    void aTokenThatIsNotEscapedCountsAsItStands() {
        RawRequest request = RawRequest.read("&token=100%&text=1&ready=0", null);
        assertThat(request).isEqualTo(new RawRequest("100%", true, false, false));
        assertThat(request.toString()).doesNotContain("100");
    }
}
