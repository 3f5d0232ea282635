package com.example;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.endpoint.Request;
import dev.statewire.lobby.Lobby;
import dev.statewire.matchmaking.Format;
import dev.statewire.matchmaking.Matchmaker;
import dev.statewire.room.Companion;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import dev.statewire.session.Refusal;
import dev.statewire.world.World;
import jakarta.enterprise.context.ApplicationScoped;
import java.util.List;

/** The first of two to take a track's steps wins, and both go back to the start. It has a lobby, a queue and a leaderboard. */
@ApplicationScoped
public class Race implements RoomType<Race.Step, NoMessages> {
    private static final int RUNNERS = 2;

    public record Track(int steps) {}

    public record Step() implements Request<Void> {}

    public record Distance(int steps) {}

    /** How many races a runner has ever won. */
    public record Trophies(long count) {}

    /** An effect, and the event that it comes back as. */
    record Won(String winner, String name) {}

    record Wins(String winner, long count) {}

    public static final Endpoint<Step, NoMessages> RACE = Endpoint.of("race", Step.class, NoMessages.class)
            .withOptions(Track.class)
            .withListing(Track.class)
            .withComponents(Distance.class, Trophies.class);

    @Override
    public Endpoint<Step, NoMessages> endpoint() {
        return RACE;
    }

    @Override
    public List<Companion<?, ?>> companions() {
        return List.of(Lobby.of(this), Matchmaker.of(this, Format.of(RUNNERS)));
    }

    @Override
    public void setUp(Room<Step, NoMessages> room) {
        World world = room.world();
        Track track = room.options(Track.class);
        if (track.steps() < 1) {
            throw new Refusal("a track has at least one step");
        }
        room.seats().limit(RUNNERS);
        room.onCreate(() -> Lobby.list(room, track));
        room.onEffect(Won.class, Result::store);
        room.onJoin(runner -> world.set(runner.entity(), new Distance(0)));
        room.on(Step.class, (runner, step) -> {
            if (room.seats().taken() < RUNNERS) {
                throw new Refusal("there is nobody to race");
            }
            world.update(runner.entity(), Distance.class, was -> new Distance(was.steps() + 1));
            if (world.get(runner.entity(), Distance.class).steps() == track.steps()) {
                room.members().forEach(each -> world.set(each.entity(), new Distance(0)));
                room.effect(new Won(runner.id(), runner.name()));
            }
        });
        room.onEvent(
                Wins.class,
                wins -> room.member(wins.winner())
                        .ifPresent(winner -> world.set(winner.entity(), new Trophies(wins.count()))));
    }
}
