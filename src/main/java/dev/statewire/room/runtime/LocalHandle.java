package dev.statewire.room.runtime;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.statewire.endpoint.Address;
import dev.statewire.room.Recording;
import dev.statewire.room.RoomHandle;
import dev.statewire.room.RoomReport;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The handle of a room on this server: it takes each call to the room's thread. */
record LocalHandle(
        Address address,
        RoomLoop loop,
        Mailbox mailbox,
        Members seats,
        Reservations reservations,
        Inspector inspector,
        Supplier<RoomObserver> observer,
        Consumer<Reason> closeRoom)
        implements RoomHandle {
    @Override
    public boolean post(Object event) {
        return mailbox.post(event);
    }

    @Override
    public int members() {
        return reservations.taken();
    }

    @Override
    public CompletableFuture<RoomReport> inspect(RoomReport.Query query) {
        return CompletableFuture.supplyAsync(() -> inspector.report(query), loop);
    }

    @Override
    public CompletableFuture<Boolean> kick(String member, String reason) {
        return CompletableFuture.supplyAsync(
                () -> {
                    Optional<Seat> seat = loop.serves() ? seats.find(member) : Optional.empty();
                    seat.ifPresent(found -> found.member().kick(reason));
                    return seat.isPresent();
                },
                loop);
    }

    @Override
    public CompletableFuture<Recording> record() {
        return completedFuture(observer.get()).thenComposeAsync(RoomObserver::record, loop);
    }

    @Override
    public void stopRecording() {
        loop.execute(observer.get()::stopRecording);
    }

    @Override
    public void close(String reason) {
        loop.execute(() -> {
            if (loop.serves()) {
                closeRoom.accept(Code.ROOM_CLOSED.because(reason));
            }
        });
    }

    @Override
    public String toString() {
        return address.toString();
    }
}
