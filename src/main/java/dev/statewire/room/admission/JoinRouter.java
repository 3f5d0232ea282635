package dev.statewire.room.admission;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.RoomOptions;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import dev.statewire.room.Denied;
import dev.statewire.room.connection.EndedSessions;
import dev.statewire.room.connection.JoinRequest;
import dev.statewire.room.connection.Joins;
import dev.statewire.room.placement.HostedRoom;
import dev.statewire.room.placement.Location;
import dev.statewire.room.placement.Lookup;
import dev.statewire.room.placement.Placement;
import dev.statewire.room.placement.StoreSecret;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.Handshake;
import dev.statewire.store.RoomStore;
import dev.statewire.transport.LinkLimits;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Takes a client who has passed every check to its room, on this server or another. Used on the link's loop.
 *
 * @param linkLimits for a link to another server
 */
@SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled.
public record JoinRouter(
        Placement placement,
        StoreSecret secret,
        CodeGuesses guesses,
        Relays relays,
        EndedSessions ended,
        LinkLimits linkLimits,
        RandomGenerator random) {
    private static final int NAME_BYTES = 9;
    /** While an owner cannot be reached, the client is held and not sent away to back off. */
    private static final long RETRY_NS = 150_000_000;

    void route(Join join) {
        if (join.pending.isOver()) {
            return;
        } else if (join.namesACode()) {
            guess(join);
        } else if (join.asked.room() != null) {
            locate(join, join.asked, join.mayCreate());
        } else if (join.request.comesBack()) {
            located(join, Location.NOWHERE, null);
        } else if (join.make() != null) {
            make(join);
        } else {
            match(join);
        }
    }

    private void guess(Join join) {
        try {
            boolean comesBack = join.request.comesBack();
            guesses.begin(join.identity(), comesBack);
            locate(join, join.asked, false).whenComplete((found, failure) -> {
                // One that is given up counts, since a room that runs here would have been found at once.
                if (!Location.NOWHERE.equals(found) && !(failure instanceof CancellationException)) {
                    guesses.forgive(join.identity(), comesBack);
                }
            });
        } catch (Denied tooMany) {
            join.pending.refuse(tooMany.reason());
        }
    }

    private void make(Join join) {
        if (!join.mayCreate()) {
            join.pending.refuse(Code.FORBIDDEN.because("a client cannot make a room of " + join.asked));
            return;
        }
        boolean isPrivate = join.make() == Handshake.Visibility.PRIVATE;
        locateWhenNamed(
                join,
                true,
                secret.roomName(join.creator(), isPrivate, join.pool())
                        .thenApply(name -> Optional.of(new Address(join.asked.endpoint(), name))));
    }

    private void match(Join join) {
        RoomStore.Seeker seeker = new RoomStore.Seeker(
                join.asked.endpoint(),
                join.pool(),
                join.request.profile().id(),
                join.seats,
                join.mayCreate() ? RoomOptions.inPool(Text.random(random, NAME_BYTES), join.pool()) : null,
                join.hello == null,
                Set.copyOf(join.barred));
        locateWhenNamed(join, false, placement.match(join.definition, seeker).copy());
    }

    private void locateWhenNamed(Join join, boolean create, CompletableFuture<Optional<Address>> named) {
        join.pending
                .await(named)
                .whenCompleteAsync(
                        (room, failure) -> {
                            if (failure != null || room.isEmpty()) {
                                join.pending.refuse(failure != null ? reasonOf(failure) : join.noRoom());
                            } else {
                                locate(join, room.get(), create);
                            }
                        },
                        join.loop());
    }

    private CompletableFuture<Location> locate(Join join, Address address, boolean create) {
        // A server of an earlier release would not know what to make, and a raw room may have a port of its own here.
        boolean here = join.hello == null || join.make() != null || join.request.raw() != null;
        CompletableFuture<Location> search = join.pending.await(
                placement.locate(new Lookup(join.definition, address, create, here, join.identity(), join.creation())));
        search.whenCompleteAsync((found, failure) -> located(join, found, failure), join.loop());
        return search;
    }

    private void located(Join join, @Nullable Location found, @Nullable Throwable failure) {
        Handshake.Resume resume = join.request.resume();
        if (failure != null) {
            join.pending.refuse(reasonOf(failure));
        } else if (found instanceof Location.Local local) {
            enter(join, local.room());
        } else if (found instanceof Location.Refused refused && !(join.namesACode() && join.request.comesBack())) {
            join.pending.refuse(refused.why().reason());
        } else if (found instanceof Location.Remote remote) {
            relay(join, remote.owner());
        } else if (join.request.comesBack()) {
            join.pending.refuse(resume == null ? EndedSessions.UNKNOWN : ended.reasonFor(resume.secret()));
        } else if (join.mayCreate() || join.asked.room() == null) {
            retry(join); // The room ended on the way, or its checkpoint was set aside.
        } else {
            join.pending.refuse(join.noRoom());
        }
    }

    private static Reason reasonOf(Throwable failure) {
        return Causes.find(failure, Denied.class)
                .map(Denied::reason)
                .orElseGet(() -> Code.UNAVAILABLE.because("the server cannot reach its store of rooms just now"));
    }

    private void enter(Join join, HostedRoom hosted) {
        JoinRequest request = join.request;
        Joins room = hosted.joins();
        boolean needsSeat = !request.comesBack();
        try {
            if (join.make() != null && !hosted.satisfies(join.creation())) { // Its next hello leads to another name.
                join.pending.refuse(Code.EXPIRED.because("the code that was drawn is in use"));
            } else if (needsSeat && !room.reserve(request.profile())) {
                route(join);
            } else if (join.pending.finish()) {
                request.link().moveTo(room.thread(), () -> room.enter(request));
            } else if (needsSeat) {
                room.cancel(request.profile());
            }
        } catch (Denied fullOrBanned) {
            if (join.asked.room() != null || join.make() != null) {
                join.pending.refuse(fullOrBanned.reason());
                return;
            } else if (fullOrBanned.reason().code() == Code.BANNED) {
                join.barred.add(hosted.handle().address());
            }
            join.seats = room.reservations().limit();
            route(join);
        }
    }

    private void relay(Join join, RoomStore.Elsewhere owner) {
        byte[] hello = join.hello;
        if (hello == null) {
            join.pending.refuse(Code.UNAVAILABLE.because("the room is on another server; fetch a new token"));
            return;
        }
        owner.dialer()
                .dial(join.loop(), join.asked, null, linkLimits)
                .whenCompleteAsync(
                        (there, failure) -> {
                            if (there == null) {
                                retry(join);
                            } else if (join.pending.finish()) {
                                relays.open(owner.node(), join.request.link(), there, hello, join.request.raw());
                            } else {
                                there.close();
                            }
                        },
                        join.loop());
    }

    private void retry(Join join) {
        join.loop().schedule(RETRY_NS, () -> route(join));
    }
}
