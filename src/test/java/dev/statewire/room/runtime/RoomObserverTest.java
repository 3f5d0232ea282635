package dev.statewire.room.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.room.Limits;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import dev.statewire.room.call.CallSender;
import dev.statewire.room.call.Creation;
import dev.statewire.room.quota.Ledger;
import dev.statewire.room.quota.Quotas;
import dev.statewire.session.Reason.Code;
import dev.statewire.transport.internal.VirtualLoop;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A runtime by itself: no server, store or link. */
class RoomObserverTest implements RoomObserver, Supervisor {
    record Note(String text) {}

    private static final Endpoint<Note, Note> NOTES = Endpoint.of("notes", Note.class, Note.class);

    private final VirtualLoop thread = new VirtualLoop();
    private final List<String> seen = new ArrayList<>();
    private final RoomRuntime runtime = new RoomRuntime(
            RoomDefinition.of(RoomType.of(NOTES, this::setUp), Limits.DEFAULT, InstantSource.system(), seen::add),
            new Address("notes", "r"),
            new Ledger(Quotas.none(), null),
            thread,
            InstantSource.system(),
            thread,
            CallSender.NONE,
            new SplittableRandom(1));
    private boolean evicted;

    private void setUp(Room<Note, Note> room) {
        room.onEvent(Note.class, note -> seen.add("handled " + note.text()));
        room.onMove(() -> seen.add("moved"));
    }

    @BeforeEach
    void create() {
        runtime.reportTo(this, this);
        runtime.create(Creation.PLAIN);
        seen.clear();
    }

    @Override
    public void beforeInput(Input input) {
        seen.add("before " + input.getClass().getSimpleName());
    }

    @Override
    public void afterInput() {
        seen.add("after");
    }

    @Override
    public void onEnd() {
        seen.add("end");
    }

    @Override
    public void beforeServing(long nowNs) {
        if (evicted) {
            runtime.move();
        }
    }

    @Override
    public void onClosing() {
        seen.add("closing");
    }

    @Override
    public void onClosed() {
        seen.add("closed");
    }

    @Test
    void theRoomsCodeRunsBetweenTwoReports() {
        runtime.handle().post(new Note("hello"));
        thread.step(0);

        assertThat(seen).containsExactly("before Event", "handled hello", "after");
    }

    @Test
    void aCloseIsAnnouncedBeforeAnyoneLeavesAndConfirmedAfterTheLastInput() {
        runtime.members().add(new MemberProfile("ann", "Ann", false, false, null));
        runtime.close(Code.ROOM_CLOSED.because("it is over"));

        assertThat(seen).containsExactly("closing", "end", "before Left", "after", "before Closed", "after", "closed");
    }

    @Test
    void theSupervisorCanMoveTheRoomBeforeAnInputIsServed() {
        runtime.handle().post(new Note("too late"));
        evicted = true;
        thread.step(0);

        assertThat(seen).containsExactly("end", "moved");
    }
}
