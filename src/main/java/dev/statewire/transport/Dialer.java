package dev.statewire.transport;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Internal;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** The client's side of a {@link Transport}: opens links to one server. */
@FunctionalInterface
public interface Dialer {
    /**
     * Opens a link on {@code loop}, or fails within the idle timeout.
     *
     * @param token the client's credential, for a transport that needs it before the session's handshake
     */
    CompletableFuture<Link> dial(Loop loop, Address address, @Nullable String token, LinkLimits limits);

    /**
     * The same, for a caller who may lose patience. When {@code abandoned} completes, a dialer that can do so ends what
     * is under way, and fails. A link that it has given, or still gives, is the caller's to close.
     */
    default CompletableFuture<Link> dial(
            Loop loop, Address address, @Nullable String token, LinkLimits limits, CompletionStage<?> abandoned) {
        return dial(loop, address, token, limits);
    }

    /**
     * The same for a raw endpoint. A link that {@linkplain Link#losesPayloads is made of datagrams} keeps its channels
     * apart itself. Any other is opened as {@code ?channels&ready} asks.
     */
    @Internal
    default CompletableFuture<Link> dialRaw(
            Loop loop, Address address, @Nullable String token, LinkLimits limits, CompletionStage<?> abandoned) {
        return dial(loop, address, token, limits, abandoned)
                .thenComposeAsync(
                        link -> {
                            if (link.losesPayloads()) {
                                return CompletableFuture.completedFuture(link);
                            }
                            link.close();
                            return CompletableFuture.failedFuture(
                                    new Refused("no_endpoint", "this dialer cannot join a raw endpoint"));
                        },
                        loop);
    }

    /** A refusal that another attempt would meet too. */
    final class Refused extends IOException {
        private final String code;

        /** With the code {@code refused}. */
        public Refused(String reason) {
            this("refused", reason);
        }

        /** With one of the protocol's codes, such as {@code unauthorized}. */
        public Refused(String code, String reason) {
            super(reason);
            this.code = code;
        }

        /** The protocol's code, such as {@code unauthorized}, with which the client closes. */
        public String code() {
            return code;
        }
    }
}
