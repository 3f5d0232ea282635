package dev.statewire.room.persistence;

import dev.statewire.graph.Identities;
import dev.statewire.room.connection.SavedSession;
import dev.statewire.room.connection.SessionConnection;
import dev.statewire.room.runtime.CallReceipts;
import dev.statewire.room.runtime.Effects;
import dev.statewire.room.runtime.Mailbox;
import dev.statewire.room.runtime.Members;
import dev.statewire.room.runtime.Seat;
import dev.statewire.session.internal.FrameTable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** Captures a room for a {@link CheckpointBody}: its image, its sessions, and what else a server needs to go on. */
record CheckpointWriter(
        long epoch,
        ImageWriter images,
        Identities identities,
        Supplier<RoomStatus> status,
        Members members,
        Mailbox mailbox,
        Effects effects,
        CallReceipts receipts) {
    /**
     * @param body does the costly part, and may run on any thread
     * @param loadBytes of its graph, once that has run
     */
    record Capture(StateSection section, LongSupplier loadBytes, Supplier<byte[]> body) {}

    Capture capture() {
        ImageWriter.Capture image = images.capture(null, identities);
        FrameTable table = new FrameTable(List.of());
        Map<Long, SavedSession> sessions = new LinkedHashMap<>();
        for (Seat seat : members.all()) {
            if (seat.connection() instanceof SessionConnection connection) {
                sessions.put(seat.number(), connection.save(table));
            }
        }
        RoomStatus now = status.get();
        List<Members.Rollback> rollbacks = members.rollbacks();
        List<Mailbox.Work> work = mailbox.unfinished().values();
        List<Effects.Effect> pending = effects.pending().values();
        List<CallReceipts.Receipt> replied = receipts.byKey().values();
        return new Capture(
                image.section(),
                image.loadBytes(),
                () -> Cbor.NAMED.write(new CheckpointBody(
                        epoch,
                        image.finish().get(),
                        now,
                        rollbacks,
                        sessions,
                        table.frames(),
                        work,
                        pending,
                        replied)));
    }
}
