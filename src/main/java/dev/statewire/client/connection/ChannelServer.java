package dev.statewire.client.connection;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Bytes;
import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.session.Reason;
import dev.statewire.session.internal.RawClose;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Loop;
import dev.statewire.transport.SendResult;
import dev.statewire.transport.internal.ChannelByte;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** A server of bytes on channels: a raw endpoint over either transport, or renet. */
public record ChannelServer(Endpoint<Bytes, Bytes> endpoint, Address address, Dialer dialer)
        implements RawServer<Bytes, Bytes> {
    @Override
    public CompletableFuture<Link> dial(
            Loop loop, @Nullable String token, LinkLimits limits, CompletionStage<?> abandoned) {
        int withChannel = (int) Math.min(Integer.MAX_VALUE, limits.maxBytes() + 1L);
        return dialer.dialRaw(
                loop, address, token, new LinkLimits(withChannel, limits.idleTimeout(), limits.budget()), abandoned);
    }

    @Override
    public Admission open(Link link) {
        link.expect(endpoint.down().channels(), true);
        return link.losesPayloads() ? Admission.PRESUMED : Admission.AWAITED;
    }

    @Override
    public RawOutbox.Message encode(Bytes message) {
        return new RawOutbox.Message(endpoint.up().channel(message.channel()), message.data(), false);
    }

    @Override
    public SendResult write(Link link, RawOutbox.Message message) {
        byte[] data = message.payload();
        if (link.losesPayloads()) {
            return link.send(message.channel(), data, data.length, false);
        }
        return link.isWritable(Channel.ORDERED)
                ? link.send(
                        Channel.ORDERED,
                        ChannelByte.prepend(message.channel(), data, data.length),
                        data.length + 1,
                        false)
                : SendResult.FULL;
    }

    @Override
    public Bytes decode(Link link, int channel, byte[] payload, boolean text) throws IOException {
        if (link.losesPayloads()) {
            return new Bytes(channel, payload);
        } else if (text || payload.length == 0) {
            throw new IOException("it names no channel");
        }
        return new Bytes(ChannelByte.channelOf(payload), ChannelByte.bodyOf(payload));
    }

    @Override
    public Optional<Reason> farewell(Link link) {
        return RawClose.heardOn(link);
    }

    @Override
    public boolean faultsAreFinal() {
        return true;
    }
}
