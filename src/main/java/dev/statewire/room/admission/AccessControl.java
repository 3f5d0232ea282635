package dev.statewire.room.admission;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Causes;
import dev.statewire.room.Authenticator;
import dev.statewire.room.Denied;
import dev.statewire.room.Identity;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.room.runtime.RoomLog;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Refusal;
import java.lang.System.Logger.Level;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Who a token belongs to, and where it admits. Every way in asks here.
 *
 * @param definitions by their endpoints' names
 */
public record AccessControl(Authenticator authenticator, Map<String, RoomDefinition> definitions) {
    /** Gives the token's identity, or fails with a {@link Denied}. */
    public CompletableFuture<Identity> authenticate(@Nullable String token) {
        return completedFuture(authenticator)
                .thenCompose(checker -> checker.authenticate(token))
                .exceptionallyCompose(failure -> failedFuture(denial(failure)));
    }

    private static Denied denial(Throwable failure) {
        if (Causes.find(failure, Refusal.class).isPresent()) {
            return new Denied(Code.UNAUTHORIZED, Causes.describe(failure));
        }
        RoomLog.LOG.log(Level.WARNING, "A token could not be checked: " + Causes.describe(failure));
        return new Denied(Code.UNAVAILABLE, "the token cannot be checked just now");
    }

    /** After authentication, so that a stranger learns nothing of which endpoints and rooms exist. */
    public RoomDefinition authorize(Identity identity, Address address) throws Denied {
        if (!identity.admits(address)) {
            throw new Denied(Code.FORBIDDEN, "the token does not admit to " + address);
        }
        RoomDefinition definition = definitions.get(address.endpoint());
        if (definition == null) {
            throw new Denied(Code.NO_ENDPOINT, "there is no endpoint " + address.endpoint());
        }
        return definition;
    }
}
