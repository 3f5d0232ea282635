package dev.statewire.room.admission;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import dev.statewire.room.Denied;
import dev.statewire.room.connection.EndedSessions;
import dev.statewire.room.connection.JoinRequest;
import dev.statewire.room.connection.Joins;
import dev.statewire.room.placement.Location;
import dev.statewire.room.placement.Placement;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Handshake.Hello;
import dev.statewire.store.RoomStore;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Loop;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Takes a client who has passed every check to its room, on this server or another. Used on the link's loop.
 *
 * @param linkLimits for a link to another server
 */
@SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled.
public record JoinRouter(
        Placement placement, Relays relays, EndedSessions ended, LinkLimits linkLimits, RandomGenerator random) {
    private static final int NAME_BYTES = 9;

    /** While an owner cannot be reached, the client is held and not sent away to back off. */
    private static final long RETRY_NS = 150_000_000;

    /**
     * One client on its way.
     *
     * @param hello what to send to another server; null for a link that cannot be passed on
     * @param barred the rooms that have banned it, if it asks for any
     */
    record Join(
            PendingLink pending,
            RoomDefinition definition,
            Address asked,
            JoinRequest request,
            byte @Nullable [] hello,
            Set<Address> barred) {
        Join(
                PendingLink pending,
                RoomDefinition definition,
                Address asked,
                JoinRequest request,
                byte @Nullable [] hello) {
            this(pending, definition, asked, request, hello, new HashSet<>(0));
        }

        Loop loop() {
            return request.link().loop();
        }

        boolean mayCreate() {
            Hello said = request.hello();
            return request.resume() == null
                    && definition.type().createOnJoin()
                    && (said == null || !Objects.equals(said.create(), false));
        }

        Denied noRoom() {
            return new Denied(Code.NO_ROOM, "there is no room " + Text.quoted(asked.toString()));
        }
    }

    void route(Join join) {
        if (join.pending().isOver()) {
            return;
        } else if (join.asked().room() != null) {
            locate(join, join.asked(), join.mayCreate());
        } else if (join.request().resume() != null) {
            located(join, Location.NOWHERE, null);
        } else {
            match(join);
        }
    }

    private void match(Join join) {
        RoomStore.Seeker seeker = new RoomStore.Seeker(
                join.asked().endpoint(),
                join.request().profile().id(),
                join.definition().type().seats(),
                join.mayCreate() ? Text.random(random, NAME_BYTES) : null,
                join.hello() == null,
                Set.copyOf(join.barred()));
        join.pending()
                .await(placement.match(join.definition(), seeker).copy())
                .whenCompleteAsync(
                        (room, failure) -> {
                            if (failure != null || room.isEmpty()) {
                                join.pending().refuse(reasonOf(failure != null ? failure : join.noRoom()));
                            } else {
                                locate(join, room.get(), false);
                            }
                        },
                        join.loop());
    }

    private void locate(Join join, Address address, boolean create) {
        join.pending()
                .await(placement.locate(
                        join.definition(),
                        address,
                        create,
                        join.hello() == null,
                        join.request().profile().id()))
                .whenCompleteAsync((found, failure) -> located(join, found, failure), join.loop());
    }

    private void located(Join join, @Nullable Location found, @Nullable Throwable failure) {
        Handshake.Resume resume = join.request().resume();
        if (failure != null) {
            join.pending().refuse(reasonOf(failure));
        } else if (found instanceof Location.Local local) {
            enter(join, local.room().handle().address(), local.room().joins());
        } else if (found instanceof Location.Refused refused) {
            join.pending().refuse(refused.why().reason());
        } else if (found instanceof Location.Remote remote) {
            relay(join, remote.owner());
        } else if (resume != null) {
            join.pending().refuse(ended.reasonFor(resume.secret()));
        } else if (join.mayCreate() || join.asked().room() == null) {
            retry(join); // The room ended on the way, or its checkpoint was set aside.
        } else {
            join.pending().refuse(join.noRoom().reason());
        }
    }

    private static Reason reasonOf(Throwable failure) {
        return Causes.find(failure, Denied.class)
                .map(Denied::reason)
                .orElseGet(() -> Code.UNAVAILABLE.because("the server cannot reach its store of rooms just now"));
    }

    private void enter(Join join, Address address, Joins room) {
        JoinRequest request = join.request();
        String id = request.profile().id();
        boolean needsSeat = request.resume() == null;
        try {
            if (needsSeat && !room.reserve(id)) {
                route(join);
            } else if (join.pending().finish()) {
                request.link().moveTo(room.thread(), () -> room.enter(request));
            } else if (needsSeat) {
                room.cancel(id);
            }
        } catch (Denied fullOrBanned) {
            if (join.asked().room() == null) {
                if (fullOrBanned.reason().code() == Code.BANNED) {
                    join.barred().add(address);
                }
                route(join);
            } else {
                join.pending().refuse(fullOrBanned.reason());
            }
        }
    }

    private void relay(Join join, RoomStore.Elsewhere owner) {
        byte[] hello = join.hello();
        if (hello == null) {
            join.pending().refuse(Code.UNAVAILABLE.because("the room is on another server; fetch a new token"));
            return;
        }
        owner.dialer()
                .dial(join.loop(), join.asked(), null, linkLimits)
                .whenCompleteAsync(
                        (there, failure) -> {
                            if (there == null) {
                                retry(join);
                            } else if (join.pending().finish()) {
                                relays.open(owner.node(), join.request().link(), there, hello);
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
