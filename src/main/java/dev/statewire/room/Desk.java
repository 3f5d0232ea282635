package dev.statewire.room;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Causes;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Refusal;
import dev.statewire.transport.LinkLimits;
import java.lang.System.Logger.Level;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What a handshake needs of its server, and the checks that every way in shares. */
record Desk(
        Shared shared,
        Directory directory,
        Keeper keeper,
        LinkLimits linkLimits,
        Map<String, Served<?, ?>> types,
        Authenticator authenticator) {
    /** Gives the token's identity, or fails with a {@link Denied}. */
    CompletableFuture<Identity> authenticate(@Nullable String token) {
        return CompletableFuture.completedFuture(authenticator)
                .thenCompose(checker -> checker.authenticate(token))
                .exceptionallyCompose(failure -> CompletableFuture.failedFuture(denial(failure)));
    }

    private static Denied denial(Throwable failure) {
        if (Causes.find(failure, Refusal.class).isPresent()) {
            return new Denied(Code.UNAUTHORIZED, Causes.describe(failure));
        }
        RoomLog.LOG.log(Level.WARNING, "A token could not be checked: " + Causes.describe(failure));
        return new Denied(Code.UNAVAILABLE, "the token cannot be checked just now");
    }

    /** After authentication, so that a stranger learns nothing of which endpoints and rooms exist. */
    Served<?, ?> authorize(Identity identity, Address address) throws Denied {
        if (!identity.admits(address)) {
            throw new Denied(Code.FORBIDDEN, "the token does not admit to " + address);
        }
        Served<?, ?> served = types.get(address.endpoint());
        if (served == null) {
            throw new Denied(Code.NO_ENDPOINT, "there is no endpoint " + address.endpoint());
        }
        return served;
    }
}
