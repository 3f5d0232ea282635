package com.example;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.endpoint.Request;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import dev.statewire.session.Refusal;
import jakarta.enterprise.context.ApplicationScoped;

@ApplicationScoped
public class TallyRoom implements RoomType<TallyRoom.Add, NoMessages> {
    public record Add(int points) implements Request<Integer> {}

    public record Score(int points) {}

    public static final Endpoint<Add, NoMessages> TALLY =
            Endpoint.of("tally", Add.class, NoMessages.class).withComponents(Score.class);

    @Override
    public Endpoint<Add, NoMessages> endpoint() {
        return TALLY;
    }

    @Override
    public void setUp(Room<Add, NoMessages> room) {
        room.onJoin(member -> room.world().set(member.entity(), new Score(0)));
        room.answer(Add.class, (from, add) -> {
            if (add.points() < 1 || add.points() > 10) {
                throw new Refusal("add 1 to 10 points");
            }
            int total = room.world().get(from.entity(), Score.class).points() + add.points();
            room.world().set(from.entity(), new Score(total));
            return total;
        });
    }
}
