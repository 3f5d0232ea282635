package dev.statewire.room;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.MessageType;
import dev.statewire.graph.GraphWriter;
import dev.statewire.graph.Leftovers;
import dev.statewire.internal.Json;
import dev.statewire.replication.ReleaseFrame;
import dev.statewire.room.Recording.Entry;
import dev.statewire.session.Status;
import dev.statewire.session.Undelivered;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Notes each input that passes a room's door. */
final class Recorder<U, D> {
    /** Past this, a recording ends by itself. */
    private static final long MAX_BYTES = 64 << 20;

    private static final int ENTRY_BYTES = 100;

    private record Take(Supplier<RoomState> start, List<Entry> entries, CompletableFuture<Recording> result) {}

    private final RoomHost<U, D> host;

    /** Null unless the room is being recorded. */
    private @Nullable Take take;

    private long bytes;
    private boolean ending;

    Recorder(RoomHost<U, D> host) {
        this.host = host;
    }

    /** Call it between inputs. The result comes when the recording is stopped, is full, or the room closes. */
    CompletableFuture<Recording> start() {
        if (host.isClosed()) {
            throw new IllegalStateException("the room has closed");
        } else if (take == null) {
            ReleaseFrame release = host.releases.applied();
            take = new Take(
                    host.archivist
                            .capture(release == null ? null : release.release())
                            .finish(),
                    new ArrayList<>(),
                    new CompletableFuture<>());
            bytes = 0;
        }
        return take.result();
    }

    /** Ends it, once the input that is running is done. */
    void stop() {
        ending = true;
        if (!host.door.isBusy()) {
            after();
        }
    }

    void before(Input<U, D> input) {
        try {
            if (take != null) {
                add(input);
                ending |= bytes >= MAX_BYTES;
            }
        } catch (IllegalArgumentException unwritable) {
            Objects.requireNonNull(take).result().completeExceptionally(unwritable);
            take = null;
        }
    }

    void after() {
        Take ended = ending ? take : null;
        ending = false;
        if (ended != null) {
            take = null;
            try {
                ended.result()
                        .complete(new Recording(new Recording.Stored(
                                Recording.FORMAT,
                                host.name,
                                Json.mapper().valueToTree(ended.start().get()),
                                ended.entries(),
                                host.archivist.hash())));
            } catch (IllegalArgumentException unwritable) {
                ended.result().completeExceptionally(unwritable);
            }
        }
    }

    private void add(Input<U, D> input) {
        if (input instanceof Input.Message<U, D> m) {
            note("message", m.from(), m.request(), null, graph -> typed(m.type(), m.message(), graph));
        } else if (input instanceof Input.Event<U, D> event) {
            note("event", null, 0, event.timer(), graph -> graph.add(event.data(), "an event"));
        } else if (input instanceof Input.Joined<U, D> join) {
            note("join", null, 0, null, graph -> host.archivist.save(join.member(), graph));
        } else if (input instanceof Input.Left<U, D> leave) {
            note("leave", leave.member(), 0, null, graph -> leave.reason());
        } else if (input instanceof Input.Presence<U, D> presence) {
            note(presence.connected() ? "back" : "away", presence.member());
        } else if (input instanceof Input.Released<U, D> released) {
            note("release", null, 0, null, graph -> released.release().release());
        } else if (input instanceof Input.Drained<U, D> drained) {
            note("drain", drained.member());
        } else if (input instanceof Input.Failed<U, D> failed) {
            Undelivered<D> report = failed.report();
            note(
                    report.status() == Status.UNKNOWN ? "unknown" : "not_sent",
                    failed.member(),
                    0,
                    report.problem(),
                    graph -> typed(host.messages.outbound().of(report.message()), report.message(), graph));
        } else if (input instanceof Input.Tick) {
            note("tick", null);
        }
    }

    /** The name of a message's type. The message is the graph's first root. */
    private static String typed(MessageType type, Object message, GraphWriter graph) {
        graph.add(message, "a message");
        return type.name();
    }

    private void note(String kind, @Nullable Member<U, D> member) {
        keep(new Entry(host.door.nowNs(), kind, numberOf(member), 0, null, null, null));
    }

    private void note(
            String kind,
            @Nullable Member<U, D> member,
            long request,
            @Nullable String text,
            Function<GraphWriter, Object> data) {
        try (GraphWriter graph = new GraphWriter(new Leftovers(), host.report)) {
            JsonNode json = Json.mapper().valueToTree(data.apply(graph));
            byte[] objects = graph.toBytes();
            bytes += json.toString().length() + objects.length;
            keep(new Entry(host.door.nowNs(), kind, numberOf(member), request, text, json, objects));
        }
    }

    private static long numberOf(@Nullable Member<?, ?> member) {
        return member == null ? 0 : member.seat.number;
    }

    private void keep(Entry entry) {
        bytes += ENTRY_BYTES;
        Objects.requireNonNull(take).entries().add(entry);
    }
}
