package dev.statewire.client.connection;

import dev.statewire.session.Reason;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Loop;
import dev.statewire.transport.SendResult;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** How a client with no session talks to one kind of server. All but {@link #encode} run on the client's loop. */
public interface RawServer<U, D> {
    /** What an open link says of whether the server has let the client in. */
    enum Admission {
        /** It has. */
        CERTAIN,
        /** Its first message will say so, and is no other message. */
        AWAITED,
        /** It may yet drop the link, with no word of why. */
        PRESUMED
    }

    CompletableFuture<Link> dial(Loop loop, @Nullable String token, LinkLimits limits, CompletionStage<?> abandoned);

    /** Readies a link that has just opened. */
    Admission open(Link link);

    RawOutbox.Message encode(U message) throws IOException;

    SendResult write(Link link, RawOutbox.Message message);

    D decode(Link link, int channel, byte[] payload, boolean text) throws IOException;

    /** Why the server has closed the link, if it has a way to say. */
    Optional<Reason> farewell(Link link);

    /** Whether a server that breaks the transport's rules would do so on the next link too. */
    boolean faultsAreFinal();
}
