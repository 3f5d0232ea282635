package dev.statewire.bench;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import jakarta.inject.Singleton;
import java.time.Duration;

/** Runs on for two minutes after its last member, and then sleeps. */
@Singleton
class LastingRoom implements RoomType<NoMessages, NoMessages> {
    static final Endpoint<NoMessages, NoMessages> ENDPOINT = Endpoint.of("lasting", NoMessages.class, NoMessages.class);

    @Override
    public Endpoint<NoMessages, NoMessages> endpoint() {
        return ENDPOINT;
    }

    @Override
    public Duration keepEmpty() {
        return Duration.ofMinutes(2);
    }

    @Override
    public Duration keepAsleep() {
        return Duration.ofDays(1);
    }

    @Override
    public void setUp(Room<NoMessages, NoMessages> room) {}
}
