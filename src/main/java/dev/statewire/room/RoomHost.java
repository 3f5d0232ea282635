package dev.statewire.room;

import dev.statewire.endpoint.Address;
import dev.statewire.graph.Binder;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.Messages;
import dev.statewire.session.internal.Session;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.Alarm;
import dev.statewire.world.Worlds;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Holds one room's parts together on its loop, from set-up to close. */
final class RoomHost<U, D> {
    final Served<U, D> served;
    final Tenure tenure;
    final Address address;
    final String name;
    final Loop loop;
    final Shared shared;
    final Directory directory;
    final Messages messages;
    final RoomLog log;
    final Handlers<U, D> handlers;
    final Door<U, D> door;
    final Saver<U, D> saver;
    final Departure<U, D> departure = new Departure<>(this);
    final Timers<U, D> timers;
    final Mailbox<U, D> mailbox;
    final RoomWorld<U, D> world;
    final Flusher flusher = new Flusher(this);
    final Consumer<String> report;
    final Binder binder;
    final States states;
    final StoredTimers storedTimers;
    final DataCheck check;
    final Releases<U, D> releases = new Releases<>(this);
    final Archivist<U, D> archivist = new Archivist<>(this);
    final Recorder<U, D> recorder = new Recorder<>(this);
    final Seats<U, D> seats = new Seats<>(this);

    private final Alarm emptyAlarm;

    /** Whether clients who ask for any room may be sent here. */
    volatile boolean open = true;

    /** Whether it stays while it is empty. */
    volatile boolean pinned;

    private boolean moved;
    private long keptUntilNs = Long.MIN_VALUE;

    /** Null while the room is open. */
    private volatile @Nullable Reason closed;

    RoomHost(Served<U, D> served, Tenure tenure, Shared shared, Directory directory) {
        this.served = served;
        this.tenure = tenure;
        this.address = tenure.lease().address();
        this.name = Objects.requireNonNull(address.room());
        this.shared = shared;
        this.directory = directory;

        this.loop = shared.loops().get();
        this.messages = served.messages();
        this.log = new RoomLog(address, loop);
        this.report = problem -> served.reports().report(address, problem, shared.dataCheck());
        this.binder = new Binder(report);
        this.states = new States(binder, report);
        this.handlers = new Handlers<>(this);
        this.door = new Door<>(this, this::refused);
        this.saver = new Saver<>(this);
        this.timers = new Timers<>(this);
        this.world = new RoomWorld<>(this);
        this.storedTimers = new StoredTimers(binder, handlers.events.keySet(), timers, report);
        this.check = new DataCheck(this, shared.dataCheck() != null);
        this.mailbox = new Mailbox<>(this, shared.workers());
        this.emptyAlarm = new Alarm(loop, this::closeIfEmpty);
    }

    void setUp() {
        try {
            runSetUp();
        } catch (Throwable failure) {
            log.error("its set-up failed", failure);
            close(Code.REFUSED.because("the room could not be set up"));
            return;
        }
        enter(new Input.Created<>());
    }

    void runSetUp() {
        served.type().setUp(new Room<>(this, handlers));
        states.setUpEnded();
        world.usualHistory = Worlds.historyLength(world.world);
    }

    /** Once it is in the directory. */
    void begin() {
        releases.offer(directory.release(), true);
        if (!seats.setbacks.isEmpty()) { // Clients whose joins were undone are on their way back.
            keptUntilNs = loop.nowNs() + shared.limits().resumeWindow().toNanos();
        }
        // Whoever asked for it may never arrive.
        emptyAlarm.ringBy(loop.nowNs()
                + Math.max(
                        served.type().keepEmpty().toNanos(),
                        shared.limits().handshakeTimeout().toNanos()));
    }

    /** Whether the room is running. Each way in asks first, so that none is served on a lease that has lapsed. */
    boolean serves(long nowNs) {
        if (closed == null && !tenure.lease().isHeld(nowNs)) {
            departure.park();
        }
        return closed == null;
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

    private void refused(Input<U, D> input, String reason) {
        if (input instanceof Input.Message<U, D> message) {
            Session session = message.from().seat.session();
            if (session != null) {
                session.reject(message.request(), reason);
            }
        } else if (input instanceof Input.Joined<U, D> join) {
            seats.unseat(join.member().seat, Code.REFUSED.because(reason));
            world.forget(join.member());
        } else if (input instanceof Input.Created) {
            close(Code.REFUSED.because(reason));
        }
    }

    /** Gives a reservation back to the directory. */
    void release(String id) {
        if (directory.release(this, id)) {
            emptyAlarm.cancel();
            emptyAlarm.ringBy(loop.nowNs() + served.type().keepEmpty().toNanos());
        }
    }

    private void closeIfEmpty() {
        if (loop.nowNs() < keptUntilNs) {
            emptyAlarm.ringBy(keptUntilNs);
        } else if (serves(loop.nowNs()) && directory.removeIfEmpty(this)) {
            close(Code.ROOM_CLOSED.because("it is empty"));
        }
    }

    void close(Reason why) {
        if (closed == null) {
            end(why);
            door.advance(loop.nowNs());
            door.enterLast(new Input.Closed<>());
            departure.closed();
        }
    }

    /** Ends the room on this server with no word to its code. Its clients keep their sessions. */
    void move() {
        moved = true;
        door.shut();
        end(Code.UNAVAILABLE.because("the room is moving"));
        for (Runnable handler : handlers.moved) {
            try {
                handler.run();
            } catch (RuntimeException failure) {
                log.error("the handler of its move failed", failure);
            }
        }
    }

    private void end(Reason why) {
        closed = why;
        directory.remove(this);
        recorder.stop();
        check.stop();
        timers.stop();
        world.stop();
        emptyAlarm.cancel();
        seats.all().forEach(seat -> seats.remove(seat, why));
    }

    boolean hasMoved() {
        return moved;
    }

    @Nullable
    Reason closedBecause() {
        return closed;
    }

    boolean isClosed() {
        return closed != null;
    }
}
