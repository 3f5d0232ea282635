package dev.statewire.room.persistence;

import dev.statewire.room.Recording;
import dev.statewire.room.runtime.Input;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.room.runtime.RoomObserver;
import dev.statewire.room.runtime.RoomRuntime;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Hears what one running room reports, and passes it to the parts that save, record and check the room. */
public final class RoomPersistence implements RoomObserver {

    private final CheckpointScheduler checkpoints;
    private final Recorder recorder;

    /** Null in production. */
    private final @Nullable DataCheck check;

    /** Before the room is set up. */
    public RoomPersistence(RoomRuntime room, long epoch, CheckpointSink sink, Duration interval, boolean checksData) {
        RoomDefinition definition = room.definition();
        ImageWriter images = ImageWriter.of(room);
        CheckpointWriter writer = new CheckpointWriter(
                epoch, images, room.members(), room.reservations(), room.releases(), room.mailbox());
        checkpoints = new CheckpointScheduler(
                room.loop(),
                room.inputs(),
                room.data().timers(),
                writer,
                sink,
                interval,
                definition.metrics(),
                room.log());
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

    public CheckpointScheduler checkpoints() {
        return checkpoints;
    }

    /** Tries all of the room's data on a restart now, if it is checked at all. */
    public void checkData() {
        if (check != null) {
            check.run();
        }
    }

    @Override
    public void beforeInput(Input input) {
        if (input instanceof Input.Tick) {
            checkpoints.ticked();
        } else {
            checkpoints.changed();
        }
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
        checkpoints.changed();
    }

    @Override
    public void onOutput() {
        checkpoints.changed();
    }

    @Override
    public void onReceived(long unsavedBytes) {
        checkpoints.received(unsavedBytes);
    }

    @Override
    public void onSenderLeft() {
        checkpoints.hurry();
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
