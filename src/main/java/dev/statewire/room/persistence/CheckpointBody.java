package dev.statewire.room.persistence;

import dev.statewire.room.connection.SavedSession;
import dev.statewire.room.runtime.CallReceipts;
import dev.statewire.room.runtime.Effects;
import dev.statewire.room.runtime.Mailbox;
import dev.statewire.room.runtime.Members;
import dev.statewire.room.runtime.RunAhead;
import dev.statewire.session.internal.FrameTable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The body of a checkpoint: all of a room.
 *
 * @param room without its release, which the feed keeps
 * @param sessions by their members' numbers; a member of a raw room has none
 * @param work what was offloaded, and had not come back
 */
public record CheckpointBody(
        long epoch,
        RoomImage room,
        RoomStatus status,
        List<Members.Rollback> rollbacks,
        Map<Long, SavedSession> sessions,
        List<FrameTable.Frame> frames,
        List<Mailbox.Work> work,
        List<Effects.Effect> effects,
        List<CallReceipts.Receipt> receipts) {
    public CheckpointBody {
        receipts = Objects.requireNonNullElse(receipts, List.of());
    }

    /** From before there were commits, when a room told all ahead of its checkpoints. */
    record Format2(
            long epoch,
            RoomImage room,
            @Nullable String release,
            boolean open,
            boolean pinned,
            List<Members.Rollback> setbacks,
            Map<Long, SavedSession> sessions,
            List<FrameTable.Frame> frames,
            List<Mailbox.Work> work) {
        CheckpointBody migrate() {
            RoomStatus status = new RoomStatus(release, open, pinned, false, new RunAhead.Kinds(true, true), null);
            return new CheckpointBody(epoch, room, status, setbacks, sessions, frames, work, List.of(), List.of());
        }
    }

    /** Takes the format from the checkpoint's envelope. */
    static CheckpointBody read(int format, byte[] body) throws IOException {
        return switch (format) {
            case 1 -> Cbor.NAMED.read(body, Format1.Room.class).migrate().migrate();
            case 2 -> Cbor.NAMED.read(body, Format2.class).migrate();
            default -> Cbor.NAMED.read(body, CheckpointBody.class);
        };
    }
}
