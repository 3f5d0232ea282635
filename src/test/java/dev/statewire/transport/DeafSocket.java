package dev.statewire.transport;

import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.embedded.EmbeddedChannel;
import java.util.HexFormat;

/** A connection whose peer reads nothing. */
public final class DeafSocket extends EmbeddedChannel {
    @Override
    protected void doWrite(ChannelOutboundBuffer waiting) {}

    public void receive(String hex) {
        writeInbound(Unpooled.wrappedBuffer(HexFormat.of().parseHex(hex)));
    }

    public int unwrittenMessages() {
        return unsafe().outboundBuffer().size();
    }
}
