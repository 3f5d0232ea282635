package dev.statewire.room;

import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Malformed;
import dev.statewire.session.internal.Session;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Who is in one room, and how they join, resume and leave. */
final class Seats<U, D> {
    private static final int SECRET_BYTES = 18;

    /** For a hello that was held up on a link which the client has since given up. */
    private static final Reason STALE = Code.UNAVAILABLE.because("the session has moved past this hello");

    private final RoomHost<U, D> host;
    private final Map<String, Seat<U, D>> byId = new LinkedHashMap<>();

    /** A copy of the seats, which handlers can change while it is walked; null after a change. */
    private @Nullable List<Seat<U, D>> list;

    /** The seat whose join handler is running. */
    private @Nullable Seat<U, D> joining;

    /** Those that the running handler has ended, and may still reply to. */
    private final List<Seat<U, D>> leaving = new ArrayList<>(0);

    long joins;

    /** The times that the room went back to a checkpoint, oldest first. */
    List<SavedRoom.Setback> setbacks = List.of();

    Seats(RoomHost<U, D> host) {
        this.host = host;
    }

    List<Seat<U, D>> all() {
        if (list == null) {
            list = List.copyOf(byId.values());
        }
        return list;
    }

    Optional<Seat<U, D>> of(String id) {
        host.requireThread();
        return Optional.ofNullable(byId.get(id));
    }

    /** Empty if the member who made this request has left. */
    Optional<Session> sessionOf(Ticket<?> ticket) {
        return Stream.concat(of(ticket.member()).stream(), leaving.stream())
                .filter(seat -> seat.number == ticket.seat() && seat.member.id().equals(ticket.member()))
                .findFirst()
                .map(Seat::session);
    }

    /** Lets a client in, or refuses it. The directory has reserved its seat. */
    void join(Applicant applicant) {
        if (!isOpenTo(applicant)) {
            return;
        }
        String id = applicant.profile().id();
        Seat<U, D> earlier = byId.get(id);
        Handshake.Hello hello = applicant.hello();
        // The key is known to that client alone, so this is no second connection.
        SessionSeat<U, D> own = earlier instanceof SessionSeat<U, D> seat
                        && hello != null
                        && hello.key() != null
                        && hello.key().equals(seat.keys.key())
                ? seat
                : null;
        if (own != null && hello != null && hello.generation() == own.keys.generation()) {
            resume(own, applicant, Map.of()); // Its welcome was lost.
        } else if (own != null && hello != null && hello.generation() < own.keys.generation()) {
            applicant.refuse(STALE);
        } else if (own == null
                && earlier != null
                && earlier.link != null
                && host.shared.limits().refuseDuplicates()) {
            applicant.refuse(Code.DUPLICATE.because("this identity is in the room already"));
        } else {
            if (earlier != null) {
                remove(earlier, Code.REPLACED.because("the same identity joined again"));
            }
            seat(applicant);
            return;
        }
        host.release(id);
    }

    private boolean isOpenTo(Applicant applicant) {
        host.serves(host.loop.nowNs());
        Reason over = host.closedBecause();
        if (over != null) {
            applicant.refuse(over.code() == Code.ROOM_CLOSED ? Code.UNAVAILABLE.because("the room is closing") : over);
        }
        return over == null;
    }

    private void seat(Applicant applicant) {
        Handshake.Hello hello = applicant.hello();
        if (!isOpenTo(applicant)) { // The leave of the member that this replaces may have closed it.
            return;
        } else if (hello == null) {
            admit(add(new RawSeat<>(host, applicant.profile(), applicant.link(), ++joins)));
        } else {
            String secret = host.shared.randomText(SECRET_BYTES) + "." + ++joins;
            SessionSeat.Keys keys = new SessionSeat.Keys(secret, hello.key(), hello.generation());
            SessionSeat<U, D> seat = add(new SessionSeat<>(host, applicant.profile(), joins, keys));
            if (hello.resume() != null) {
                setbackAfter(hello.resume()).ifPresent(setback -> seat.wentBack(setback.tick(), Map.of()));
            }
            if (attach(seat, applicant, Map.of())) {
                admit(seat);
            }
        }
    }

    <S extends Seat<U, D>> S add(S seat) {
        host.served.counters().joins.increment();
        byId.put(seat.member.id(), seat);
        list = null;
        return seat;
    }

    private void admit(Seat<U, D> seat) {
        joining = seat;
        host.enter(new Input.Joined<>(seat.member));
        joining = null;
        seat.welcome();
    }

    void resume(Applicant applicant, Handshake.Resume resume) {
        Profile who = applicant.profile();
        if (!host.serves(host.loop.nowNs()) && host.hasMoved()) {
            applicant.refuse(Objects.requireNonNull(host.closedBecause()));
        } else if (!(byId.get(resume.id()) instanceof SessionSeat<U, D> seat) || !seat.hasSecret(resume.secret())) {
            resumeUnknown(applicant, resume);
        } else if (who.guest() ? !seat.member.profile.guest() : !who.id().equals(seat.member.id())) {
            applicant.refuse(Code.FORBIDDEN.because("this session belongs to another identity"));
        } else if (resume.epoch() > host.tenure.epoch()) {
            applicant.refuse(Code.EXPIRED.because("the room has lost its later state"));
        } else if (setbackAfter(resume).isPresent()
                && seat.rewindFrom(resume.epoch()).isEmpty()) {
            applicant.refuse(STALE);
        } else {
            resume(seat, applicant, resume.received());
        }
    }

    /** A join that came after the checkpoint was undone with all that followed it, and so is done again. */
    private void resumeUnknown(Applicant applicant, Handshake.Resume resume) {
        Profile who = applicant.profile();
        String number = resume.secret().substring(resume.secret().indexOf('.') + 1);
        boolean undone = number.matches("\\d{1,18}")
                && setbackAfter(resume)
                        .filter(setback -> Long.parseLong(number) > setback.joins())
                        .isPresent();
        boolean canJoin = who.id().equals(resume.id())
                && (who.connectMessage() != null
                        || host.served.endpoint().connectType().isEmpty());
        try {
            if (undone && canJoin && host.directory.reserve(host, who.id())) {
                join(applicant);
            } else {
                applicant.refuse(host.directory.farewell(resume.secret()));
            }
        } catch (Denied full) {
            applicant.refuse(full.reason());
        }
    }

    private Optional<SavedRoom.Setback> setbackAfter(Handshake.Resume resume) {
        return setbacks.stream()
                .filter(setback -> setback.from() <= resume.epoch() && resume.epoch() < setback.to())
                .findFirst();
    }

    private void resume(SessionSeat<U, D> seat, Applicant applicant, Map<Integer, Long> received) {
        boolean wasAway = seat.link == null;
        if (!seat.session.canResumeFrom(received)) {
            applicant.refuse(STALE);
        } else if (attach(seat, applicant, received)) {
            host.served.counters().resumes.increment();
            seat.welcome();
            if (wasAway) {
                host.enter(new Input.Presence<>(seat.member, true));
            }
        }
    }

    private boolean attach(SessionSeat<U, D> seat, Applicant applicant, Map<Integer, Long> received) {
        try {
            seat.attach(applicant.link(), Objects.requireNonNull(applicant.hello()), received);
            return true;
        } catch (Malformed e) {
            applicant.refuse(Code.MALFORMED.because(String.valueOf(e.getMessage())));
            seat.onMalformed(String.valueOf(e.getMessage()));
            return false;
        }
    }

    /** Ends a member's stay, and tells the room. */
    void remove(Seat<U, D> seat, Reason why) {
        if (unseat(seat, why)) {
            host.door.afterInput(() -> host.enter(new Input.Left<>(seat.member, why)));
        }
    }

    /** Ends it with no word to the room; false if it had ended. */
    boolean unseat(Seat<U, D> seat, Reason why) {
        if (seat.hasEnded()) {
            return false;
        }
        host.served.counters().count(why.code());
        byId.remove(seat.member.id());
        list = null;
        host.world.departed(seat.member);
        seat.end(why, !Objects.equals(seat, joining) && !host.hasMoved());
        leaving.add(seat);
        host.door.afterInput(leaving::clear);
        host.release(seat.member.id());
        return true;
    }
}
