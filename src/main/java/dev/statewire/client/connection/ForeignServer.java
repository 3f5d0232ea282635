package dev.statewire.client.connection;

import dev.statewire.client.RawCodec;
import dev.statewire.endpoint.Channel;
import dev.statewire.session.Reason;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Loop;
import dev.statewire.transport.SendResult;
import dev.statewire.transport.websocket.WebSocketDialer;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** Any WebSocket server, in the application's codec. Nothing is known of what its close codes mean. */
public record ForeignServer<U, D>(WebSocketDialer dialer, RawCodec<U, D> codec) implements RawServer<U, D> {
    @Override
    public CompletableFuture<Link> dial(
            Loop loop, @Nullable String token, LinkLimits limits, CompletionStage<?> abandoned) {
        return dialer.dialForeign(loop, token, limits, abandoned);
    }

    @Override
    public Admission open(Link link) {
        return Admission.CERTAIN;
    }

    @Override
    public RawOutbox.Message encode(U message) throws IOException {
        return new RawOutbox.Message(Channel.ORDERED, codec.encode(message), codec.isText(message));
    }

    @Override
    public SendResult write(Link link, RawOutbox.Message message) {
        return link.send(message.channel(), message.payload(), message.payload().length, message.text());
    }

    @Override
    public D decode(Link link, int channel, byte[] payload, boolean text) throws IOException {
        return codec.decode(payload, text);
    }

    @Override
    public Optional<Reason> farewell(Link link) {
        return Optional.empty();
    }

    @Override
    public boolean faultsAreFinal() {
        return false;
    }
}
