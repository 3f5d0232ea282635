package dev.statewire.room.persistence;

import dev.statewire.room.connection.SavedSession;
import dev.statewire.room.connection.SessionConnection;
import dev.statewire.room.runtime.FeedRelease;
import dev.statewire.room.runtime.Mailbox;
import dev.statewire.room.runtime.Members;
import dev.statewire.room.runtime.Reservations;
import dev.statewire.room.runtime.Seat;
import dev.statewire.session.internal.FrameTable;
import dev.statewire.session.internal.Session;
import dev.statewire.session.internal.SessionState;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Captures a room for a {@link CheckpointBody}: its image, its sessions, and what else a server needs to go on. */
record CheckpointWriter(
        long epoch,
        ImageWriter images,
        Members members,
        Reservations reservations,
        FeedRelease releases,
        Mailbox mailbox) {
    /** What a tick can change with no other input and no message. */
    record Fingerprint(List<?> image, boolean open) {}

    /**
     * A room at one moment.
     *
     * @param body does the costly part, and may run on any thread
     * @param onSaved lets the sessions tell their clients, once the store has it
     */
    record Capture(Fingerprint fingerprint, Supplier<byte[]> body, int members, Runnable onSaved) {}

    /** Empty if the room still has this fingerprint. */
    Optional<Capture> captureUnless(@Nullable Fingerprint unchanged) {
        ImageWriter.Capture image = images.capture(null);
        Fingerprint now = new Fingerprint(image.fingerprint(), reservations.isOpen());
        if (now.equals(unchanged)) {
            image.discard().run();
            return Optional.empty();
        }
        FrameTable table = new FrameTable(List.of());
        Map<Long, SavedSession> sessions = new LinkedHashMap<>();
        Map<Session, SessionState> unsaved = new LinkedHashMap<>();
        for (Seat seat : members.all()) {
            if (seat.connection() instanceof SessionConnection connection) {
                SavedSession session = connection.save(table);
                sessions.put(seat.number(), session);
                if (!session.state().received().isEmpty()) {
                    unsaved.put(connection.session(), session.state());
                }
            }
        }
        String release = releases.signature();
        boolean pinned = reservations.isPinned();
        List<Members.Rollback> rollbacks = members.rollbacks();
        List<Mailbox.Work> work = mailbox.unfinished();
        Supplier<byte[]> body = () -> new CheckpointBody(
                        epoch,
                        image.finish().get(),
                        release,
                        now.open(),
                        pinned,
                        rollbacks,
                        sessions,
                        table.frames(),
                        work)
                .toBytes();
        return Optional.of(new Capture(now, body, members.all().size(), () -> unsaved.forEach(Session::markSaved)));
    }
}
