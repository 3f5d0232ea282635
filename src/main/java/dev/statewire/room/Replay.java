package dev.statewire.room;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Json;
import dev.statewire.internal.Text;
import dev.statewire.replication.ReleaseFrame;
import dev.statewire.room.Recording.Entry;
import dev.statewire.room.RoomState.SavedMember;
import dev.statewire.room.RoomState.Typed;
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
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** A room that is cut off from everything but a recording. */
final class Replay<U, D> {
    private final RoomHost<U, D> host;
    private final Map<Long, Member<U, D>> members = new HashMap<>();

    Replay(RoomType<U, D> type, String name) {
        SessionLimits none = new SessionLimits(0, 0, ByteBudget.unlimited(), 0);
        Shared shared =
                new Shared(Limits.DEFAULT, none, Frozen::new, work -> {}, new SplittableRandom(0), Duration.ZERO);
        RoomStore store = LocalStore.none();
        RoomStore.Here here =
                (RoomStore.Here) store.claim(new Address(type.endpoint().name(), name), true, true)
                        .join();
        host = new RoomHost<>(
                Served.of(type, Limits.DEFAULT), new Tenure(store, here.lease(), 1, false), shared, new Directory());
    }

    String run(Recording.Stored recording) throws IOException {
        host.door.shut();
        host.archivist.restore(recording.start(), this::seat);
        for (Entry entry : recording.inputs()) {
            host.door.replay(entry.atNs(), input(entry));
        }
        return host.archivist.hash();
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
                Object message = Archivist.readMessage(host.messages.inbound(), data(entry, Typed.class));
                yield new Input.Message<>(member(entry), host.messages.inbound().of(message), message, entry.request());
            }
            case "event" -> new Input.Event<>(host.archivist.readEvent(data(entry, Typed.class)), entry.text());
            case "join" -> new Input.Joined<>(host.archivist.seat(data(entry, SavedMember.class), this::seat));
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
                D message = (D) Archivist.readMessage(host.messages.outbound(), data(entry, Typed.class));
                Status status = entry.kind().equals("unknown") ? Status.UNKNOWN : Status.NOT_SENT;
                yield new Input.Failed<>(
                        member(entry), new Undelivered<>(message, status, String.valueOf(entry.text())));
            }
            default -> throw new IOException("the recording has an input of kind " + Text.quoted(entry.kind()));
        };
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
