package dev.statewire.room.connection;

import static java.util.Objects.requireNonNull;

import dev.statewire.room.Denied;
import dev.statewire.room.quota.Ledger;
import dev.statewire.room.runtime.Bans;
import dev.statewire.room.runtime.IdleTimeout;
import dev.statewire.room.runtime.Input;
import dev.statewire.room.runtime.MemberProfile;
import dev.statewire.room.runtime.Members;
import dev.statewire.room.runtime.Reservations;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.room.runtime.RoomLoop;
import dev.statewire.room.runtime.Seat;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Handshake.Hello;
import dev.statewire.session.internal.Malformed;
import dev.statewire.transport.Loop;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides, on a room's thread, whether a client gets a new seat, its earlier one, or a refusal. */
public record Joins(
        RoomDefinition definition,
        RoomLoop loop,
        Members members,
        Reservations reservations,
        IdleTimeout idle,
        Bans bans,
        Ledger ledger,
        Connections connections,
        EndedSessions ended) {
    /** For a hello that was held up on a link which the client has since given up. */
    private static final Reason STALE = Code.UNAVAILABLE.because("the session has moved past this hello");

    /** Where a link must be moved for {@link #enter}. */
    public Loop thread() {
        return loop.thread();
    }

    /** From any thread, before a join; a resume has its seat. See {@link Reservations#reserve}. */
    public boolean reserve(String id) throws Denied {
        Reason banned = bans.refusal(id).orElse(null);
        if (banned != null) {
            reservations.decline(id);
            throw new Denied(banned.code(), banned.message());
        }
        return reservations.reserve(id);
    }

    /** From any thread, for a client that will not come after all. */
    public void cancel(String id) {
        loop.execute(() -> idle.release(id));
    }

    public void enter(JoinRequest request) {
        Handshake.Resume resume = request.resume();
        if (resume == null) {
            join(request);
        } else {
            resume(request, resume);
        }
    }

    private void join(JoinRequest request) {
        if (!isOpenTo(request)) {
            return;
        }
        String id = request.profile().id();
        Hello hello = request.hello();
        SessionConnection earlier = sessionOf(id);
        if (hello != null && earlier != null && earlier.keys.hasKey(hello.key())) {
            rejoin(earlier, request, hello.generation());
        } else if (definition.limits().refuseDuplicates()
                && members.find(id).map(seat -> seat.connection().link()).isPresent()) {
            request.refuse(Code.DUPLICATE.because("this identity is in the room already"));
            idle.release(id);
        } else if (connections.areCrowded()) {
            request.refuse(Code.UNAVAILABLE.because("the room's store is behind"));
            idle.release(id);
        } else {
            takeSeat(request);
        }
    }

    /** A session's key is known to its client alone, so this is no second connection. */
    private void rejoin(SessionConnection own, JoinRequest request, long generation) {
        if (generation > own.keys.generation()) {
            takeSeat(request);
            return;
        } else if (generation == own.keys.generation()) {
            resume(own, request, Map.of()); // Its welcome was lost.
        } else {
            request.refuse(STALE);
        }
        idle.release(own.seat.id());
    }

    /** In place of any member with the same identity. */
    private void takeSeat(JoinRequest request) {
        MemberProfile who = request.profile();
        Reason refusal = bans.refusal(who.id()).or(() -> overQuota(who)).orElse(null);
        if (refusal != null) {
            request.refuse(refusal);
            idle.release(who.id());
            return;
        }
        members.find(who.id())
                .ifPresent(earlier -> members.remove(earlier, Code.REPLACED.because("the same identity joined again")));
        if (isOpenTo(request)) { // That leave may have closed it.
            seat(request, members.add(who));
        }
    }

    private Optional<Reason> overQuota(MemberProfile who) {
        try {
            ledger.requireSeat(
                    who.id(), who.connectMessage(), members.find(who.id()).isPresent());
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
            admit(connections.raw(seat, request.link()));
            return;
        }
        SessionConnection session = connections.open(seat, hello);
        if (hello.resume() != null) {
            rollbackAfter(hello.resume()).ifPresent(rollback -> session.crashed(rollback.tick(), Map.of(), false));
        }
        if (attach(session, request, Map.of())) {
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
        } else if (who.guest() ? !session.seat.profile().guest() : !who.id().equals(resume.id())) {
            request.refuse(Code.FORBIDDEN.because("this session belongs to another identity"));
        } else if (resume.epoch() > connections.epoch()) {
            request.refuse(Code.EXPIRED.because("the room has lost its later state"));
        } else if (rollbackAfter(resume).isPresent() && !session.rewinds.anyAfter(resume.epoch())) {
            request.refuse(STALE);
        } else {
            resume(session, request, resume.received());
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
        boolean canJoin = who.id().equals(resume.id())
                && (who.connectMessage() != null
                        || definition.endpoint().connectType().isEmpty());
        try {
            if (undone && canJoin && reserve(who.id())) {
                join(request);
            } else {
                request.refuse(ended.reasonFor(resume.secret()));
            }
        } catch (Denied full) {
            request.refuse(full.reason());
        }
    }

    private Optional<Members.Rollback> rollbackAfter(Handshake.Resume resume) {
        return members.rollbacks().stream()
                .filter(rollback -> rollback.from() <= resume.epoch() && resume.epoch() < rollback.to())
                .findFirst();
    }

    private void resume(SessionConnection session, JoinRequest request, Map<Integer, Long> received) {
        boolean wasAway = session.link == null;
        if (!session.session().canResumeFrom(received)) {
            request.refuse(STALE);
        } else if (attach(session, request, received)) {
            definition.metrics().resumes.increment();
            session.welcome();
            if (wasAway) {
                session.inputs.addNow(new Input.Presence(session.seat, true));
            }
        }
    }

    private static boolean attach(SessionConnection session, JoinRequest request, Map<Integer, Long> received) {
        try {
            session.attach(request, received);
            return true;
        } catch (Malformed e) {
            request.refuse(Code.MALFORMED.because(String.valueOf(e.getMessage())));
            session.onMalformed(String.valueOf(e.getMessage()));
            return false;
        }
    }
}
