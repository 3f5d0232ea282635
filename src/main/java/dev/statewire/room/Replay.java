package dev.statewire.room;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.MessageType;
import dev.statewire.endpoint.MessageTypes;
import dev.statewire.graph.Binder;
import dev.statewire.graph.Graph;
import dev.statewire.internal.Json;
import dev.statewire.internal.Text;
import dev.statewire.replication.ReleaseFrame;
import dev.statewire.room.Recording.Entry;
import dev.statewire.room.RoomState.SavedMember;
import dev.statewire.session.Reason;
import dev.statewire.session.SignedRelease;
import dev.statewire.session.Status;
import dev.statewire.session.Undelivered;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.session.internal.Outgoing;
import dev.statewire.session.internal.Session;
import dev.statewire.session.internal.SessionLimits;
import dev.statewire.store.LocalStore;
import dev.statewire.store.RoomStore;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.Alarm;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** A room that is cut off from everything but a recording. */
final class Replay<U, D> {
    private final RoomHost<U, D> host;
    private final Map<Long, Member<U, D>> members = new HashMap<>();

    Replay(RoomType<U, D> type, String name) {
        SessionLimits none = new SessionLimits(0, 0, ByteBudget.unlimited(), 0);
        Shared shared =
                new Shared(Limits.DEFAULT, none, Frozen::new, work -> {}, new SplittableRandom(0), Duration.ZERO, null);
        RoomStore store = LocalStore.none();
        RoomStore.Here here =
                (RoomStore.Here) store.claim(new Address(type.endpoint().name(), name), true, true)
                        .join();
        host = new RoomHost<>(
                Served.of(type, Limits.DEFAULT), new Tenure(store, here.lease(), 1, false), shared, new Directory());
    }

    String run(Recording.Stored recording) throws IOException {
        host.door.shut();
        Format1.State old =
                recording.format() == 1 ? Json.mapper().treeToValue(recording.start(), Format1.State.class) : null;
        RoomState start = old != null ? old.migrate() : Json.mapper().treeToValue(recording.start(), RoomState.class);
        host.archivist.restore(start, this::seat);
        host.door.replay(start.nowNs(), new Input.Restored<>());
        for (Entry entry : recording.inputs()) {
            host.door.replay(entry.atNs(), input(old != null ? Format1.migrate(entry) : entry));
        }
        return old != null ? Format1.hash(host, old) : host.archivist.hash();
    }

    private Seat<U, D> seat(SavedMember saved, Profile profile) {
        Seat<U, D> seat = new Absent(profile, saved.number());
        members.put(saved.number(), seat.member);
        return seat;
    }

    private Input<U, D> input(Entry entry) throws IOException {
        return switch (entry.kind()) {
            case "tick" -> new Input.Tick<>();
            case "message" -> {
                Object message = message(host.messages.inbound(), entry);
                yield new Input.Message<>(member(entry), host.messages.inbound().of(message), message, entry.request());
            }
            case "event" -> new Input.Event<>(event(entry), entry.text());
            case "join" ->
                new Input.Joined<>(host.archivist.seat(data(entry, SavedMember.class), graph(entry), this::seat));
            case "leave" -> {
                host.seats.unseat(member(entry).seat, data(entry, Reason.class));
                yield new Input.Left<>(member(entry), data(entry, Reason.class));
            }
            case "back", "away" ->
                new Input.Presence<>(member(entry), entry.kind().equals("back"));
            case "release" -> new Input.Released<>(ReleaseFrame.of(data(entry, SignedRelease.class)));
            case "drain" -> new Input.Drained<>(member(entry));
            case "unknown", "not_sent" -> {
                @SuppressWarnings("unchecked") // It is one of the endpoint's types.
                D message = (D) message(host.messages.outbound(), entry);
                Status status = entry.kind().equals("unknown") ? Status.UNKNOWN : Status.NOT_SENT;
                yield new Input.Failed<>(
                        member(entry), new Undelivered<>(message, status, String.valueOf(entry.text())));
            }
            default -> throw new IOException("the recording has an input of kind " + Text.quoted(entry.kind()));
        };
    }

    private Object message(MessageTypes types, Entry entry) throws IOException {
        String name = data(entry, String.class);
        MessageType type = types.all().stream()
                .filter(declared -> declared.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new IOException("the endpoint has no message " + Text.quoted(name)));
        return host.binder
                .bind(graph(entry).root(0), type.javaType(), "a message")
                .orElseThrow(() -> new IOException("the recording has a " + name + " that cannot be read"));
    }

    private Object event(Entry entry) throws IOException {
        Object root = graph(entry).root(0);
        // A timer's own data may be part of the room's state, and a recorded copy of it is not.
        Optional<?> timer = Optional.ofNullable(entry.text()).flatMap(host.timers::dataOf);
        return (timer.isPresent() ? timer : host.storedTimers.event(root))
                .orElseThrow(() -> new IOException("the room has no onEvent for " + Text.quoted(Binder.nameOf(root))));
    }

    private static Graph graph(Entry entry) throws IOException {
        return Graph.read(Objects.requireNonNullElse(entry.graph(), new byte[0]));
    }

    private static <T> T data(Entry entry, Class<T> type) throws IOException {
        if (entry.data() == null || entry.data().isNull()) {
            throw new IOException("the recording has a " + entry.kind() + " with no data");
        }
        return Json.mapper().treeToValue(entry.data(), type);
    }

    private Member<U, D> member(Entry entry) throws IOException {
        Member<U, D> member = members.get(entry.member());
        if (member == null) {
            throw new IOException("the recording has an input from member " + entry.member() + ", who never joined");
        }
        return member;
    }

    /** A member that nothing reaches. */
    private final class Absent extends Seat<U, D> {
        Absent(Profile profile, long number) {
            super(Replay.this.host, profile, number);
        }

        @Override
        void send(Outgoing message) {}

        @Override
        @Nullable
        Session session() {
            return null;
        }

        @Override
        void greet(Link fresh) {}

        @Override
        long write(FrameWriter out, long nowNs) {
            return Alarm.NEVER;
        }

        @Override
        void part(Reason why, boolean welcomed) {}

        @Override
        public void onMessage(int channel, byte[] payload, boolean text) {}

        @Override
        public void onClosed(String reason) {}
    }

    /** A loop on which no time passes and nothing runs. */
    private static final class Frozen implements Loop {
        @Override
        public void execute(Runnable task) {}

        @Override
        public long nowNs() {
            return 0;
        }

        @Override
        public boolean isCurrent() {
            return true;
        }

        @Override
        public Timer schedule(long delayNs, Runnable task) {
            return () -> {};
        }
    }
}
