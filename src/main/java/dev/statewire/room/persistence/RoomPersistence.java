package dev.statewire.room.persistence;

import dev.statewire.graph.Identities;
import dev.statewire.room.Recording;
import dev.statewire.room.runtime.Input;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.room.runtime.RoomObserver;
import dev.statewire.room.runtime.RoomRuntime;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Hears what one running room reports, and passes it to the parts that save, record and check the room. */
public final class RoomPersistence implements RoomObserver {

    private final Committer committer;
    private final Recorder recorder;

    /** Null in production. */
    private final @Nullable DataCheck check;

    /** Before the room is set up. */
    public RoomPersistence(RoomRuntime room, long epoch, CommitSink sink, Duration interval, boolean checksData) {
        RoomDefinition definition = room.definition();
        ImageWriter images = ImageWriter.of(room);
        Supplier<RoomStatus> status = RoomStatus.of(room);
        Identities identities = new Identities();
        CheckpointWriter checkpoints = new CheckpointWriter(
                epoch,
                images,
                identities,
                status,
                room.members(),
                room.mailbox(),
                room.effects(),
                room.incomingCalls().receipts());
        committer =
                new Committer(room, new CommitWriter(room, images, identities, status), checkpoints, sink, interval);
        if (sink.saves()) {
            room.gate().hold();
        }
        recorder = new Recorder(
                room.name(),
                room.loop(),
                room.inputs(),
                images,
                room.releases(),
                definition.messages().outbound(),
                room.data().report());
        check = checksData
                ? new DataCheck(room.loop(), room.data(), definition.type().durable())
                : null;
    }

    public Committer committer() {
        return committer;
    }

    /** Tries all of the room's data on a restart now, if it is checked at all. */
    public void checkData() {
        if (check != null) {
            check.run();
        }
    }

    @Override
    public void beforeInput(Input input) {
        committer.changed(input instanceof Input.Tick);
        if (check != null) {
            check.changed();
        }
        recorder.before(input);
    }

    @Override
    public void afterInput() {
        recorder.after();
    }

    @Override
    public void onChange() {
        committer.changed(false);
    }

    @Override
    public void onCommitNeeded() {
        committer.request();
    }

    @Override
    public void onEnd() {
        recorder.stop();
        if (check != null) {
            check.stop();
        }
    }

    @Override
    public CompletableFuture<Recording> record() {
        return recorder.start();
    }

    @Override
    public void stopRecording() {
        recorder.stop();
    }
}
