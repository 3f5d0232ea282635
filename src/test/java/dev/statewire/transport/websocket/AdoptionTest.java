package dev.statewire.transport.websocket;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class AdoptionTest {
    @Test
    void aSocketThatComesJustAfterAStopIsClosedWithNoWordToItsHttpServer() {
        List<String> heard = new ArrayList<>();
        EmbeddedChannel socket = new EmbeddedChannel(new ChannelInboundHandlerAdapter() {
            @Override
            public void channelInactive(ChannelHandlerContext context) {
                heard.add("closed");
            }
        });

        new WebSocketTransport().adopt(socket, "/ws/game/r");
        socket.runPendingTasks();

        assertThat(socket.isOpen()).isFalse();
        assertThat(heard).isEmpty();
    }
}
