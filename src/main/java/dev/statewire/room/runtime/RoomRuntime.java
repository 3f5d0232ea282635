package dev.statewire.room.runtime;

import static java.util.Objects.requireNonNull;

import dev.statewire.endpoint.Address;
import dev.statewire.graph.Binder;
import dev.statewire.replication.ReleaseFrame;
import dev.statewire.room.Member;
import dev.statewire.room.Room;
import dev.statewire.room.RoomHandle;
import dev.statewire.room.call.CallSender;
import dev.statewire.room.call.Creation;
import dev.statewire.room.quota.Ledger;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Refusal;
import dev.statewire.transport.Loop;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes one room's parts, gives each what it needs, and takes them from set-up to the end. No part knows this class.
 * Used on the room's thread, but for {@link #pin} and the getters.
 */
public final class RoomRuntime {
    private static final Duration UNCLAIMED_RETRY = Duration.ofHours(1);

    private final RoomDefinition definition;
    private final RoomLoop loop;
    private final RoomLog log;
    private final HandlerWatch watch;
    private final Ledger ledger;
    private final Handlers handlers = new Handlers();
    private final InputQueue inputs;
    private final OutputGate gate;
    private final Reservations reservations;
    private final IdleTimeout idle;
    private final Members members;
    private final FeedRelease releases;
    private final RoomData data;
    private final Bans bans;
    private final Mailbox mailbox;
    private final Effects effects;
    private final RoomParameters parameters;
    private final Seating seating;
    private final IncomingCalls incomingCalls;
    private final OutgoingCalls outgoingCalls;
    private final Dispatcher dispatcher;
    private final RoomHandle handle;
    private RoomObserver observer = RoomObserver.NONE;
    private Supervisor supervisor = Supervisor.NONE;
    private Consumer<String> onDataProblem = problem -> {};

    /** @param workers runs offloaded work */
    public RoomRuntime(
            RoomDefinition definition,
            Address address,
            Ledger ledger,
            Loop thread,
            InstantSource clock,
            Executor workers,
            CallSender sender,
            RandomGenerator random) {
        this.definition = definition;
        this.ledger = ledger;
        Metrics metrics = definition.metrics();
        loop = new RoomLoop(thread, clock, nowNs -> supervisor.beforeServing(nowNs));
        log = new RoomLog(address, thread, definition.logs());
        watch = new HandlerWatch(address, thread, definition);
        inputs = new InputQueue(loop, this::dispatch, () -> observer.afterInput());
        gate = new OutputGate(definition.limits(), () -> observer.onCommitNeeded());
        reservations = new Reservations(definition.type().seats(), definition::identityOf);
        idle = new IdleTimeout(
                loop, reservations, definition, gate, this::isBusy, () -> supervisor.onSleep(), this::close);
        Flusher flusher = new Flusher(loop, nowNs -> data().world().versions().publish(nowNs), metrics);
        members = new Members(loop, inputs, flusher, gate, definition, ledger, idle::release, this::memberAt);
        Timers timers = new Timers(loop, inputs, () -> releases().admit());
        releases = new FeedRelease(loop, inputs, timers, members);
        Consumer<String> report = problem -> {
            definition.reports().report(address, problem);
            onDataProblem.accept(problem);
        };
        RoomWorld world = new RoomWorld(definition, loop, timers, members, flusher, gate, ledger, random, report);
        Binder binder = new Binder(report);
        UnclaimedTimers unclaimed = new UnclaimedTimers(binder, handlers.eventTypes(), timers, report);
        data = new RoomData(world, new StateRegistry(binder, report), timers, unclaimed, binder, report);
        bans = new Bans(loop, data.states(), members);
        mailbox = new Mailbox(loop, inputs, members, log, workers, () -> observer.onChange());
        effects = new Effects(loop, inputs, gate, data, log, workers, metrics);
        parameters = new RoomParameters(data.states(), definition.endpoint());
        seating = new Seating(definition.type().seats(), loop, timers, members, reservations, idle, parameters);
        incomingCalls = new IncomingCalls(definition, loop, inputs, gate, members);
        outgoingCalls = new OutgoingCalls(
                loop, gate, effects, log, sender, definition.limits().maxMessageBytes());
        Ticks ticks = new Ticks(thread, handlers, members, world, ledger, metrics, log);
        dispatcher = new Dispatcher(
                handlers,
                members,
                seating,
                incomingCalls,
                outgoingCalls,
                world,
                timers,
                ticks,
                releases,
                ledger,
                log,
                this::close);
        Inspector inspector = new Inspector(members, world, timers, ticks);
        handle = new LocalHandle(address, loop, mailbox, members, reservations, inspector, this::observer, this::close);
    }

    /** Before set-up. A room that reports to nobody runs in memory until it closes. */
    public void reportTo(RoomObserver observer, Supervisor supervisor) {
        this.observer = observer;
        this.supervisor = supervisor;
    }

    /** Hears each problem with this room's data, which the log names only for the first room that has it. */
    public void onDataProblem(Consumer<String> listener) {
        onDataProblem = listener;
    }

    private void dispatch(Input input) {
        observer.beforeInput(input);
        watch.begin(input);
        try {
            dispatcher.run(input);
        } finally {
            watch.end();
        }
    }

    private Member<?, ?> memberAt(Seat seat) {
        return new Member<>(seat, loop, definition.messages(), members, data.world());
    }

    /** Sets a new room up. If its code fails or refuses, the room has ended afterwards. */
    public void create(Creation creation) {
        idle.restore(creation.awaited() ? loop.wallClock() : IdleTimeout.ALWAYS);
        parameters.create(creation);
        if (creation.awaited()) {
            seating.awaitFirstMember();
        }
        try {
            setUp();
        } catch (Refusal refusal) {
            close(Code.REFUSED.because(String.valueOf(refusal.getMessage())), false);
            return;
        } catch (Throwable failure) {
            log.error("its set-up failed", failure);
            close(Code.REFUSED.because("the room could not be set up"));
            return;
        }
        inputs.addNow(new Input.Created());
        measure();
    }

    /** Runs the room type's own set-up, and throws whatever that throws. */
    public void setUp() {
        parameters.restore();
        watch.run("its set-up", () -> {
            definition.companions().forEach(companion -> companion.attach(new Room<>(this)));
            definition.type().setUp(new Room<>(this));
        });
        seating.setUpEnded();
        bans.restore();
        data.states().setUpEnded();
        data.world().setUpEnded();
    }

    /** Has the ledger count what the room holds, once it is made or restored. */
    public void measure() {
        ledger.start(
                () -> List.of(
                        data.ownObjects(),
                        effects.pending().values(),
                        incomingCalls.receipts().byKey().values()),
                data.world().store().nextId);
    }

    /** Once clients can find the room. */
    public void begin(@Nullable ReleaseFrame release) {
        releases.offer(release, true);
        // Clients whose joins were undone are on their way back.
        idle.start(
                members.rollbacks().isEmpty()
                        ? Duration.ZERO
                        : definition.limits().resumeWindow());
    }

    /** Keeps the room while it is empty; false if it has ended. */
    public boolean pin() {
        boolean running = reservations.pin();
        loop.execute(() -> {
            observer.onChange();
            gate.request(0);
        });
        return running;
    }

    /** Ends every session, and then the room. */
    public void close(Reason why) {
        close(why, true);
    }

    /** For a room that was stored after its close, because it had effects left. */
    public void closeAgain() {
        close(Code.ROOM_CLOSED.because("it has closed"), false);
    }

    private void close(Reason why, boolean tell) {
        if (!loop.hasEnded()) {
            supervisor.onClosing();
            end(why, false);
            if (tell) {
                inputs.addLast(new Input.Closed());
            }
            supervisor.onClosed();
        }
    }

    /** Whether it should wait before it closes for being empty, or before it sleeps. */
    private boolean isBusy(boolean toSleep) {
        return !effects.isIdle() || (toSleep && !mailbox.unfinished().isEmpty());
    }

    /** When a room that goes to sleep has to run again: for its next alarm, or to close. */
    public Instant wakeAt() {
        if (isBusy(true)) {
            return loop.instant(); // Its last events have begun something.
        }
        // What today's code has no handler for may find one after a deploy.
        Instant retry = loop.instant().plus(UNCLAIMED_RETRY);
        Stream<Instant> unclaimed = Stream.concat(
                effects.pending().isEmpty() ? Stream.empty() : Stream.of(retry),
                data.unclaimedTimers().byName().values().stream()
                        .flatMap(timer -> Stream.ofNullable(timer.at()))
                        .map(at -> at.isAfter(loop.instant()) ? at : retry));
        return Stream.concat(unclaimed, data.timers().nextAlarm().stream())
                .reduce(idle.expiry(), BinaryOperator.minBy(Comparator.naturalOrder()));
    }

    /** Before a move: takes no more events, and fails the requests that the room has made, since no answer could come. */
    public void windDown(long nowNs) {
        mailbox.seal();
        loop.advance(nowNs);
        members.all().stream()
                .flatMap(seat -> Stream.ofNullable(seat.connection().session()))
                .forEach(session -> session.abandonCalls("the room is moving"));
    }

    /** Ends the room on this server with no further input. Its clients keep their sessions. */
    public void move() {
        inputs.shut();
        Reason moving = Code.UNAVAILABLE.because("the room is moving");
        if (loop.hasEnded()) {
            loop.end(moving, true);
        } else {
            end(moving, true);
            String what = "the handler of its move";
            watch.run(what, () -> handlers.runMoved(failure -> log.error(what + " failed", failure)));
        }
    }

    private void end(Reason why, boolean moved) {
        loop.end(why, moved);
        reservations.close(moved);
        observer.onEnd();
        data.timers().stop();
        data.world().stop();
        idle.stop();
        members.all().forEach(seat -> members.remove(seat, why));
    }

    public String name() {
        return requireNonNull(handle.address().room());
    }

    public RoomDefinition definition() {
        return definition;
    }

    public RoomLoop loop() {
        return loop;
    }

    public RoomLog log() {
        return log;
    }

    public Ledger ledger() {
        return ledger;
    }

    public Bans bans() {
        return bans;
    }

    public RoomParameters parameters() {
        return parameters;
    }

    public Seating seating() {
        return seating;
    }

    public IncomingCalls incomingCalls() {
        return incomingCalls;
    }

    public OutgoingCalls outgoingCalls() {
        return outgoingCalls;
    }

    public Handlers handlers() {
        return handlers;
    }

    public InputQueue inputs() {
        return inputs;
    }

    public OutputGate gate() {
        return gate;
    }

    public Effects effects() {
        return effects;
    }

    public Reservations reservations() {
        return reservations;
    }

    public IdleTimeout idle() {
        return idle;
    }

    public Members members() {
        return members;
    }

    public FeedRelease releases() {
        return releases;
    }

    public RoomData data() {
        return data;
    }

    public Mailbox mailbox() {
        return mailbox;
    }

    public RoomHandle handle() {
        return handle;
    }

    public RoomObserver observer() {
        return observer;
    }
}
