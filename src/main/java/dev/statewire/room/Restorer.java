package dev.statewire.room;

import dev.statewire.room.SavedRoom.SavedSession;
import dev.statewire.room.SavedRoom.Setback;
import dev.statewire.session.Reason;
import dev.statewire.session.internal.FrameTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Builds a room up from its checkpoint, on the room's thread. */
final class Restorer {
    /** A client that is older than these has long been given up. */
    private static final int MAX_SETBACKS = 64;

    private static final Reason MOVED = Reason.Code.LINK_LOST.because("the room has moved");

    private Restorer() {}

    /** Sets the room up as it was. No handler runs, and no client can see it yet. */
    static <U, D> void restore(RoomHost<U, D> host, SavedRoom saved) throws IOException {

        FrameTable table = new FrameTable(saved.frames());
        host.archivist.restore(saved.room(), (member, profile) -> {
            SavedSession session = saved.sessions().get(member.number());
            if (session == null) {
                return new RawSeat<>(host, profile, null, member.number());
            }
            SessionSeat<U, D> seat = new SessionSeat<>(host, profile, member.number(), session.keys());
            seat.restore(session, table);
            if (saved.epoch() != host.tenure.epoch()) {
                seat.wentBack(host.world.store.tick, session.state().rewind());
            }
            return seat;
        });
        host.open = saved.open();
        host.pinned = saved.pinned();
        host.releases.restore(saved.release());
        List<Setback> setbacks = new ArrayList<>(saved.setbacks());
        if (saved.epoch() != host.tenure.epoch()) {
            setbacks.add(new Setback(
                    saved.epoch(),
                    host.tenure.epoch(),
                    host.world.store.tick,
                    saved.room().joins()));
        }
        host.seats.setbacks =
                List.copyOf(setbacks.subList(Math.max(0, setbacks.size() - MAX_SETBACKS), setbacks.size()));
    }

    /** Tells the room what did not come with it: links, and work on other threads. */
    static <U, D> void carryOn(RoomHost<U, D> host, SavedRoom saved) {
        host.seats.all().forEach(seat -> seat.member.inputs.restored());
        host.enter(new Input.Restored<>());
        host.states.reportUnclaimed();
        for (Seat<U, D> seat : host.seats.all()) {
            if (seat.session() == null) {
                host.seats.remove(seat, MOVED);
            } else if (!seat.hasEnded()) {
                seat.onClosed(MOVED.message());
            }
        }
        saved.work().forEach(host.mailbox::interrupted);
        host.served.counters().restores.increment();
    }
}
