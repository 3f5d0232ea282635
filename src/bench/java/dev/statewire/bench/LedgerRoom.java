package dev.statewire.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.endpoint.Request;
import dev.statewire.internal.Lazy;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import jakarta.inject.Singleton;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Supplier;

/** Keeps every number that each member sends in its state, and notes in a file when it ran. */
@Singleton
class LedgerRoom implements RoomType<LedgerRoom.Up, NoMessages> {
    sealed interface Up {}

    record Entry(int number) implements Up {}

    record Report() implements Up, Request<List<Integer>> {}

    record Ledger(Map<String, List<Integer>> byMember) {}

    private static final Endpoint<Up, NoMessages> ENDPOINT = Endpoint.of("ledger", Up.class, NoMessages.class);

    /** The variable that names the file of lines {@code ROOM RUN NANOS}. It is not buffered, so that it outlives kill -9. */
    private static final String TRACE = "LEDGER_TRACE";

    private final Supplier<OutputStream> trace = new Lazy<>(() -> {
        try {
            return new FileOutputStream(System.getenv(TRACE), true);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    });

    @Override
    public Endpoint<Up, NoMessages> endpoint() {
        return ENDPOINT;
    }

    @Override
    public void setUp(Room<Up, NoMessages> room) {
        Map<String, List<Integer>> ledger =
                room.state(Ledger.class, () -> new Ledger(new TreeMap<>())).byMember();
        String run = room.name() + " " + UUID.randomUUID() + " ";
        room.on(Entry.class, (from, entry) -> {
            ledger.computeIfAbsent(from.id(), first -> new ArrayList<>()).add(entry.number());
            note(run);
        });
        room.onTick(10, tick -> note(run));
        room.answer(Report.class, (from, report) -> ledger.getOrDefault(from.id(), List.of()));
    }

    private void note(String run) {
        try {
            trace.get().write((run + System.nanoTime() + "\n").getBytes(UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
