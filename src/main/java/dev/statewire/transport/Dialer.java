package dev.statewire.transport;

import dev.statewire.endpoint.Address;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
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

    /** A refusal that another attempt would meet too. */
    final class Refused extends IOException {
        private final boolean unauthorized;

        public Refused(String reason) {
            this(reason, false);
        }

        /** @param unauthorized whether the token is at fault */
        public Refused(String reason, boolean unauthorized) {
            super(reason);
            this.unauthorized = unauthorized;
        }

        public boolean isUnauthorized() {
            return unauthorized;
        }
    }
}
