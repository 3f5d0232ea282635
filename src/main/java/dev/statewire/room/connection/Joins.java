package dev.statewire.room.connection;

import static java.util.Objects.requireNonNull;

import dev.statewire.room.Denied;
import dev.statewire.room.Duplicates;
import dev.statewire.room.quota.Ledger;
import dev.statewire.room.runtime.Bans;
import dev.statewire.room.runtime.Handlers;
import dev.statewire.room.runtime.IdleTimeout;
import dev.statewire.room.runtime.Input;
import dev.statewire.room.runtime.MemberProfile;
import dev.statewire.room.runtime.Members;
import dev.statewire.room.runtime.Reservations;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.room.runtime.RoomLoop;
import dev.statewire.room.runtime.Seat;
import dev.statewire.room.runtime.Seating;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Handshake.Hello;
import dev.statewire.transport.Loop;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides, on a room's thread, whether a client gets a new seat, its earlier one, or a refusal. */
public record Joins(
        RoomDefinition definition,
        boolean isPrivate,
        RoomLoop loop,
        Handlers handlers,
        Members members,
        Reservations reservations,
        Seating seating,
        IdleTimeout idle,
        Bans bans,
        Ledger ledger,
        Connections connections,
        Relinks relinks,
        EndedSessions ended) {
    private static final Reason BEHIND = Code.UNAVAILABLE.because("the room's store is behind");

    /** Where a link must be moved for {@link #enter}. */
    public Loop thread() {
        return loop.thread();
    }

    /** From any thread, unless the client {@linkplain JoinRequest#comesBack comes back}. See {@link Reservations#reserve}. */
    public boolean reserve(MemberProfile who) throws Denied {
        Reason banned = banOf(who).orElse(null);
        if (banned != null) {
            reservations.decline(who.id());
            throw new Denied(banned.code(), banned.message());
        }
        return reservations.reserve(who.id(), who.spectator());
    }

    private Optional<Reason> banOf(MemberProfile who) {
        return bans.refusal(definition.identityOf(who.id()));
    }

    /** From any thread, for a client that will not come after all. */
    public void cancel(MemberProfile who) {
        loop.execute(() -> idle.release(who));
    }

    public void enter(JoinRequest request) {
        Handshake.Resume resume = request.resume();
        if (resume != null) {
            resume(request, resume);
        } else if (request.comesBack()) {
            giveSeatBack(request, requireNonNull(request.hello()));
        } else if (isOpenTo(request) && !join(request)) {
            idle.release(request.profile());
        }
    }

    /** Says whether the request's reservation has gone to a new member. */
    private boolean join(JoinRequest request) {
        MemberProfile who = request.profile();
        Hello hello = request.hello();
        SessionConnection earlier = sessionOf(who.id());
        // A session's key is known to its client alone, so this is no second connection.
        if (hello != null && earlier != null && earlier.keys.hasKey(hello.key())) {
            if (hello.generation() > earlier.keys.generation()) {
                return takeSeat(request);
            } else if (hello.generation() == earlier.keys.generation()) {
                relinks.welcomeAgain(earlier, request, hello);
            } else {
                request.refuse(Relinks.STALE);
            }
        } else if (members.find(who.id())
                .filter(seat -> definition.duplicates() == Duplicates.REFUSE
                        || (who.spectator() && !seat.profile().spectator()))
                .map(seat -> seat.connection().link())
                .isPresent()) {
            request.refuse(Code.DUPLICATE.because("this identity is in the room already"));
        } else if (connections.areCrowded()) {
            request.refuse(BEHIND);
        } else if (definition.duplicates() == Duplicates.TAKE_OVER
                && hello != null
                && hello.can(Handshake.TAKE_OVER)
                && earlier != null
                && earlier.seat.profile().spectator() == who.spectator()) {
            relinks.takeOver(earlier, request, hello);
        } else {
            return takeSeat(request);
        }
        return false;
    }

    /** For a client with the key of one that has gone, as a page has after its reload. */
    private void giveSeatBack(JoinRequest request, Hello hello) {
        boolean serves = loop.serves();
        SessionConnection own = sessionOf(request.profile().id());
        if (!serves && loop.hasMoved()) {
            request.refuse(requireNonNull(loop.endedBecause()));
        } else if (own == null || !own.keys.hasKey(hello.key())) {
            request.refuse(EndedSessions.UNKNOWN);
        } else if (hello.generation() == own.keys.generation()) {
            relinks.welcomeAgain(own, request, hello);
        } else if (hello.generation() < own.keys.generation() && own.link != null) {
            request.refuse(Relinks.STALE); // With no link it counts, since the client's clock may have been set back.
        } else if (connections.areCrowded()) {
            request.refuse(BEHIND);
        } else if (own.seat.wasGreeted() && !handlers.handles(Input.TakenOver.class)) {
            joinAgain(request);
        } else {
            relinks.takeOver(own, request, hello);
        }
    }

    /** In its own place, so that a room which knows of no take-over greets the new client too. */
    private void joinAgain(JoinRequest request) {
        try {
            if (!canJoin(request.profile()) || !reserve(request.profile())) {
                request.refuse(EndedSessions.UNKNOWN);
            } else if (!takeSeat(request)) {
                idle.release(request.profile());
            }
        } catch (Denied denied) {
            request.refuse(denied.reason());
        }
    }

    /** In place of any member with the same id. Says whether it has used the request's reservation. */
    private boolean takeSeat(JoinRequest request) {
        MemberProfile who = request.profile();
        Reason refusal = banOf(who).or(() -> lackOfRoom(who)).orElse(null);
        if (refusal != null) {
            request.refuse(refusal);
            return false;
        }
        members.find(who.id())
                .ifPresent(earlier -> members.remove(earlier, Code.REPLACED.because("the same identity joined again")));
        if (isOpenTo(request)) { // That leave may have closed it.
            seat(request, members.add(who));
        }
        return true;
    }

    private Optional<Reason> lackOfRoom(MemberProfile who) {
        if (!who.spectator() && !seating.hasSeatFor(who.id())) { // The client finds out why when it tries again.
            return Optional.of(Code.UNAVAILABLE.because("the room has just given its last seat away"));
        }
        try {
            ledger.requireSeat(
                    definition.identityOf(who.id()),
                    who.connectMessage(),
                    members.find(who.id()).isPresent());
            return Optional.empty();
        } catch (Denied e) {
            return Optional.of(e.reason());
        }
    }

    private @Nullable SessionConnection sessionOf(String id) {
        return members.find(id).map(Seat::connection).orElse(null) instanceof SessionConnection session
                ? session
                : null;
    }

    private boolean isOpenTo(JoinRequest request) {
        loop.serves();
        Reason over = loop.endedBecause();
        if (over != null) {
            request.refuse(over.code() == Code.ROOM_CLOSED ? Code.UNAVAILABLE.because("the room is closing") : over);
        }
        return over == null;
    }

    private void seat(JoinRequest request, Seat seat) {
        Hello hello = request.hello();
        if (hello == null) {
            admit(connections.openRaw(seat, request));
            return;
        }
        SessionConnection session = connections.open(seat, hello);
        if (hello.resume() != null) {
            rollbackAfter(hello.resume()).ifPresent(rollback -> session.crashed(rollback.tick(), Map.of(), false));
        }
        if (Relinks.attach(session, request, Map.of(), false)) {
            admit(session);
        }
    }

    private void admit(ClientConnection connection) {
        members.announce(connection.seat);
        if (!connection.seat.hasEnded()) {
            idle.occupied();
        }
        connection.welcome();
    }

    private void resume(JoinRequest request, Handshake.Resume resume) {
        MemberProfile who = request.profile();
        boolean serves = loop.serves();
        SessionConnection session = sessionOf(resume.id());
        if (!serves && loop.hasMoved()) {
            request.refuse(requireNonNull(loop.endedBecause()));
        } else if (session == null || !session.keys.hasSecret(resume.secret())) {
            resumeUnknown(request, resume);
        } else if (who.guest()
                ? !session.seat.profile().guest()
                : !definition.identityOf(who.id()).equals(definition.identityOf(resume.id()))) {
            request.refuse(Code.FORBIDDEN.because("this session belongs to another identity"));
        } else if (resume.epoch() > connections.epoch()) {
            request.refuse(Code.EXPIRED.because("the room has lost its later state"));
        } else if (rollbackAfter(resume).isPresent() && !session.rewinds.anyAfter(resume.epoch())) {
            request.refuse(Relinks.STALE);
        } else {
            relinks.resume(session, request, resume.received());
        }
    }

    /** A join that the store lacks, as after the crash of a 0.1.0 server or with a backup, is done again. */
    private void resumeUnknown(JoinRequest request, Handshake.Resume resume) {
        MemberProfile who = request.profile();
        String number = resume.secret().substring(resume.secret().indexOf('.') + 1);
        boolean undone = number.matches("\\d{1,18}")
                && rollbackAfter(resume)
                        .filter(rollback -> Long.parseLong(number) > rollback.joins())
                        .isPresent();
        // A resume is not held to the server's limit on guessing codes.
        boolean canJoin = !isPrivate && who.id().equals(resume.id()) && canJoin(who);
        try {
            if (!undone || !canJoin || !reserve(who)) {
                request.refuse(ended.reasonFor(resume.secret()));
            } else if (isOpenTo(request) && !join(request)) {
                idle.release(who);
            }
        } catch (Denied full) {
            request.refuse(full.reason());
        }
    }

    /** A hello that comes back need not have a connect message. */
    private boolean canJoin(MemberProfile who) {
        return who.connectMessage() != null
                || definition.endpoint().connectType().isEmpty();
    }

    private Optional<Members.Rollback> rollbackAfter(Handshake.Resume resume) {
        return members.rollbacks().stream()
                .filter(rollback -> rollback.from() <= resume.epoch() && resume.epoch() < rollback.to())
                .findFirst();
    }
}
