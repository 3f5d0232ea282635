package dev.statewire.room.persistence;

import dev.statewire.room.connection.Connections;
import dev.statewire.room.connection.SavedSession;
import dev.statewire.room.connection.SessionConnection;
import dev.statewire.room.runtime.Input;
import dev.statewire.room.runtime.Members;
import dev.statewire.room.runtime.RoomRuntime;
import dev.statewire.room.runtime.Seat;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.FrameTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Builds a room up from its {@link SavedRoom}, on the room's thread. */
public final class CheckpointReader {
    /** A client that is older than these has long been given up. */
    private static final int MAX_ROLLBACKS = 64;

    private static final Reason MOVED = Code.LINK_LOST.because("the room has moved");

    private CheckpointReader() {}

    /** Sets the room up as it was. No handler runs, and no client can see it yet. */
    public static void restore(RoomRuntime room, Connections connections, SavedRoom stored) throws IOException {
        CheckpointBody saved = stored.body();
        RoomStatus status = saved.status();
        saved.effects().forEach(room.effects()::restore);
        saved.receipts().forEach(room.incomingCalls().receipts()::restore);
        ImageReader.of(room).restore(saved.room(), stored.graph(), room::setUp);
        if (status.closed()) {
            room.closeAgain();
        }
        if (room.loop().hasEnded()) {
            return;
        }
        boolean crashed = saved.epoch() != connections.epoch();
        long tick = room.data().world().tick();
        FrameTable table = new FrameTable(saved.frames());
        for (Seat seat : room.members().all()) {
            SavedSession session = saved.sessions().get(seat.number());
            if (session == null) {
                connections.raw(seat, null);
            } else {
                SessionConnection connection = connections.restore(seat, session, table);
                if (crashed) {
                    connection.crashed(
                            tick, session.state().rewind(), !status.ahead().states());
                }
            }
        }
        room.reservations().setOpen(status.open());
        if (status.pinned()) {
            room.reservations().pin();
        }
        room.releases().restore(status.release());
        room.idle().restore(status.emptySince());
        List<Members.Rollback> rollbacks = new ArrayList<>(saved.rollbacks());
        if (crashed) {
            room.data()
                    .world()
                    .recover(status.ahead().states() || status.ahead().messages());
            if (status.ahead().states()) {
                room.log().warn("its server was lost, so it went back to its last commit, at tick " + tick);
            }
            rollbacks.add(new Members.Rollback(
                    saved.epoch(), connections.epoch(), tick, saved.room().joins()));
        }
        room.members()
                .restoreRollbacks(rollbacks.subList(Math.max(0, rollbacks.size() - MAX_ROLLBACKS), rollbacks.size()));
    }

    /** Tells the room what did not come with it: links, and work on other threads. */
    public static void carryOn(RoomRuntime room, CheckpointBody saved) {
        Members members = room.members();
        members.all().forEach(seat -> seat.inputs().restored());
        room.inputs().addNow(new Input.Restored());
        room.data().states().reportUnclaimed();
        for (Seat seat : members.all()) {
            if (!(seat.connection() instanceof SessionConnection session)) {
                members.remove(seat, MOVED);
            } else if (!seat.hasEnded()) {
                session.onClosed(MOVED.message());
            }
        }
        saved.work().forEach(room.mailbox()::interrupted);
        room.definition().metrics().restores.increment();
    }
}
