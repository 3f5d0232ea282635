package dev.statewire.room;

import dev.statewire.endpoint.Address;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Malformed;
import dev.statewire.session.internal.Messages;
import dev.statewire.transport.Alarm;
import dev.statewire.transport.Loop;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Runs one room on its loop: who is in it, how they come and go, and one flush for each batch of work. */
final class RoomHost<U, D> {
    private static final int SECRET_BYTES = 18;
    private static final long FIRST_EPOCH = 1;

    /** For a hello that was held up on a link which the client has since given up. */
    private static final Reason STALE = Code.UNAVAILABLE.because("the session has moved past this hello");

    final Address address;
    final String name;
    final Loop loop;
    final Shared shared;
    final Directory directory;
    final Messages messages;
    final RoomLog log;
    final Handlers<U, D> handlers;
    final Door<U, D> door;
    final Timers<U, D> timers;
    final Mailbox<U, D> mailbox;

    private final Served<U, D> served;
    private final Alarm emptyAlarm;
    private final Map<String, Seat<U, D>> seats = new LinkedHashMap<>();
    private final List<Seat<U, D>> toFlush = new ArrayList<>();

    /** A copy of the seats, which handlers can change while it is walked; null after a change. */
    private @Nullable List<Seat<U, D>> seatList;

    /** The seat whose join handler is running. */
    private @Nullable Seat<U, D> joining;

    private long joins;

    /** Null while the room is open. */
    private volatile @Nullable Reason closed;

    RoomHost(Served<U, D> served, String name, Shared shared, Directory directory) {
        this.served = served;
        this.name = name;
        this.shared = shared;
        this.directory = directory;
        this.address = new Address(served.endpoint().name(), name);
        this.loop = shared.loops().get();
        this.messages = served.messages();
        this.log = new RoomLog(address, loop);
        this.handlers = new Handlers<>(messages, log);
        this.door = new Door<>(loop, handlers, log, this::refused);
        this.timers = new Timers<>(loop, door);
        this.mailbox = new Mailbox<>(this, shared.workers());
        this.emptyAlarm = new Alarm(loop, this::closeIfEmpty);
    }

    void setUp() {
        try {
            served.type().setUp(new Room<>(this, handlers));
        } catch (Throwable failure) {
            log.error("its set-up failed", failure);
            close(Code.REFUSED.because("the room could not be set up"));
            return;
        }
        enter(new Input.Created<>());
    }

    void requireThread() {
        if (!loop.isCurrent()) {
            throw new IllegalStateException("a room is used on its own thread only; post to its handle() from here");
        }
    }

    void enter(Input<U, D> input) {
        door.advance(loop.nowNs());
        door.enter(input);
    }

    List<Seat<U, D>> seats() {
        if (seatList == null) {
            seatList = List.copyOf(seats.values());
        }
        return seatList;
    }

    Optional<Seat<U, D>> seatOf(String id) {
        requireThread();
        return Optional.ofNullable(seats.get(id));
    }

    Optional<Seat<U, D>> holderOf(Ticket<?> ticket) {
        return seatOf(ticket.member()).filter(seat -> seat.number == ticket.seat());
    }

    /** Lets a client in, or refuses it. The directory has reserved its seat. */
    void join(Applicant applicant) {
        Seat<U, D> earlier = seats.get(applicant.id());
        long generation = applicant.hello().generation();
        Reason over = closed;
        if (over != null) {
            applicant.refuse(over.code() == Code.ROOM_CLOSED ? Code.UNAVAILABLE.because("the room is closing") : over);
        } else if (earlier != null && applicant.owns(earlier) && generation == earlier.generation) {
            resume(earlier, applicant, Map.of()); // Its welcome was lost.
        } else if (earlier != null && applicant.owns(earlier) && generation < earlier.generation) {
            applicant.refuse(STALE);
        } else if (earlier != null
                && earlier.isLinked()
                && shared.limits().refuseDuplicates()
                && !applicant.owns(earlier)) {
            applicant.refuse(Code.DUPLICATE.because("this identity is in the room already"));
        } else {
            if (earlier != null) {
                remove(earlier, Code.REPLACED.because("the same identity joined again"));
            }
            seat(applicant);
            return;
        }
        release(applicant.id());
    }

    private void seat(Applicant applicant) {
        Reason over = closed;
        if (over != null) { // The leave of the member it replaces has closed the room.
            applicant.refuse(over);
            return;
        }
        Seat<U, D> seat = new Seat<>(this, applicant, ++joins, shared.randomText(SECRET_BYTES));
        seats.put(applicant.id(), seat);
        seatList = null;
        if (attach(seat, applicant, Map.of())) {
            joining = seat;
            enter(new Input.Joined<>(seat.member));
            joining = null;
            seat.welcome();
        }
    }

    void resume(Applicant applicant, Handshake.Resume resume) {
        Seat<U, D> seat = seats.get(resume.id());
        if (seat == null || !seat.hasSecret(resume.secret())) {
            applicant.refuse(directory.farewell(resume.secret()));
        } else if (applicant.guest() ? !seat.guest : !applicant.id().equals(seat.member.id())) {
            applicant.refuse(Code.FORBIDDEN.because("this session belongs to another identity"));
        } else {
            resume(seat, applicant, resume.received());
        }
    }

    private void resume(Seat<U, D> seat, Applicant applicant, Map<Integer, Long> received) {
        boolean wasAway = !seat.isLinked();
        if (!seat.session.canResumeFrom(received)) {
            applicant.refuse(STALE);
        } else if (attach(seat, applicant, received)) {
            seat.welcome();
            if (wasAway) {
                enter(new Input.Presence<>(seat.member, true));
            }
        }
    }

    private boolean attach(Seat<U, D> seat, Applicant applicant, Map<Integer, Long> received) {
        try {
            seat.attach(applicant.link(), received);
            return true;
        } catch (Malformed e) {
            applicant.refuse(Code.MALFORMED.because(String.valueOf(e.getMessage())));
            seat.onMalformed(String.valueOf(e.getMessage()));
            return false;
        }
    }

    Handshake.Welcome welcome(Seat<U, D> seat) {
        Map<Integer, Long> received = seat.session.received();
        Map<Integer, Long> saved = seat.session.saved();
        Limits limits = shared.limits();
        return new Handshake.Welcome(
                seat.member.id(),
                name,
                seat.secret,
                FIRST_EPOCH,
                received,
                saved.equals(received) ? null : saved,
                null,
                served.typeChannels(),
                served.channels(),
                limits.messageBytes(),
                limits.resumeWindow().toMillis(),
                limits.idleTimeout().toMillis());
    }

    private void refused(Input<U, D> input, String reason) {
        if (input instanceof Input.Message<U, D> message) {
            message.from().seat.session.reject(message.request(), reason);
        } else if (input instanceof Input.Joined<U, D> join) {
            unseat(join.member().seat, Code.REFUSED.because(reason));
        } else if (input instanceof Input.Created) {
            close(Code.REFUSED.because(reason));
        }
    }

    /** Ends a member's session, and tells the room. */
    void remove(Seat<U, D> seat, Reason why) {
        if (unseat(seat, why)) {
            enter(new Input.Left<>(seat.member, why));
        }
    }

    private boolean unseat(Seat<U, D> seat, Reason why) {
        if (seat.hasEnded()) {
            return false;
        }
        seats.remove(seat.member.id());
        seatList = null;
        seat.end(why, !Objects.equals(seat, joining));
        directory.rememberFarewell(seat.secret, why);
        release(seat.member.id());
        return true;
    }

    private void release(String id) {
        if (directory.release(this, id)) {
            emptyAlarm.cancel();
            emptyAlarm.ringBy(loop.nowNs() + served.type().keepEmpty().toNanos());
        }
    }

    private void closeIfEmpty() {
        if (directory.removeIfEmpty(this)) {
            close(Code.ROOM_CLOSED.because("it is empty"));
        }
    }

    void close(Reason why) {
        if (closed == null) {
            closed = why;
            directory.remove(this);
            timers.stop();
            emptyAlarm.cancel();
            seats().forEach(seat -> remove(seat, why));
            enter(new Input.Closed<>());
        }
    }

    boolean isClosed() {
        return closed != null;
    }

    /** The flush runs after all the I/O that is ready, so each link is written to once for the whole batch. */
    void flushSoon(Seat<U, D> seat) {
        if (toFlush.isEmpty()) {
            loop.execute(this::flush);
        }
        toFlush.add(seat);
    }

    private void flush() {
        FrameWriter out = FrameWriter.ofThread();
        long nowNs = loop.nowNs();
        try {
            for (int i = 0; i < toFlush.size(); i++) {
                toFlush.get(i).flush(out, nowNs);
            }
        } finally {
            toFlush.clear();
        }
    }
}
