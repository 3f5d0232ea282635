package dev.statewire.room.admission;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Causes;
import dev.statewire.internal.LogThrottle;
import dev.statewire.room.Authenticator;
import dev.statewire.room.Denied;
import dev.statewire.room.Identity;
import dev.statewire.room.connection.ExpiringToken;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Refusal;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Who a token belongs to, and where it admits. Every way in asks here.
 *
 * @param definitions by their endpoints' names
 */
public record AccessControl(
        Authenticator authenticator, Map<String, RoomDefinition> definitions, LogThrottle outages, TokenChecks checks) {
    /** Gives the token's identity, or fails with a {@link Denied}. */
    public CompletableFuture<Identity> authenticate(@Nullable String token, TokenSource from) {
        return checks.check(authenticator, token, from).exceptionallyCompose(failure -> failedFuture(denial(failure)));
    }

    private Denied denial(Throwable failure) {
        if (Causes.find(failure, Refusal.class).isPresent()) {
            return new Denied(Code.UNAUTHORIZED, Causes.describe(failure));
        }
        outages.warn(() -> "A token could not be checked: " + Causes.describe(failure));
        return new Denied(Code.UNAVAILABLE, "the token cannot be checked just now");
    }

    /** For a token that has admitted this identity to a room; null if it never expires. */
    @Nullable
    ExpiringToken expiring(@Nullable String token, Identity identity, Address address) {
        return Optional.ofNullable(token)
                .flatMap(authenticator::expiry)
                .map(expiry -> new ExpiringToken(expiry, next -> renew(next, identity.subject(), address)))
                .orElse(null);
    }

    private CompletableFuture<Instant> renew(String token, @Nullable String subject, Address address) {
        return authenticate(token, TokenSource.identity(subject))
                .thenCompose(identity -> Objects.equals(identity.subject(), subject) && identity.admits(address)
                        ? completedFuture(authenticator.expiry(token).orElse(Instant.MAX))
                        : failedFuture(new Denied(
                                Code.FORBIDDEN, "it is of another identity, or does not admit to " + address)));
    }

    /** Whether a link's path names a raw endpoint, whatever it has for the room. */
    boolean isRaw(String path) {
        RoomDefinition definition = definitions.get(Address.endpointIn(path));
        return definition != null && definition.endpoint().isRaw();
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
