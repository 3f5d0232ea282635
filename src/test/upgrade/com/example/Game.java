package com.example;

import com.example.Protocol.Answer;
import com.example.Protocol.Ask;
import com.example.Protocol.Cancel;
import com.example.Protocol.Chimes;
import com.example.Protocol.Create;
import com.example.Protocol.Data;
import com.example.Protocol.Describe;
import com.example.Protocol.Draw;
import com.example.Protocol.Export;
import com.example.Protocol.Greet;
import com.example.Protocol.Grow;
import com.example.Protocol.Hello;
import com.example.Protocol.Move;
import com.example.Protocol.Owned;
import com.example.Protocol.Relay;
import com.example.Protocol.Relayed;
import com.example.Protocol.Reveal;
import com.example.Protocol.Trail;
import com.example.Protocol.Up;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import dev.statewire.room.Ticket;
import dev.statewire.world.World;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** A room that holds some of everything that a checkpoint can. */
final class Game {
    static final RoomType<Up, Relayed> TYPE = RoomType.of(Protocol.GAME, room -> new Game(room).setUp());

    private static final Duration CHIME_EVERY = Duration.ofMillis(200);

    record Questions(Map<String, Ticket<String>> open) {}

    record Chime(int number, Duration due) {}

    enum Alarm {
        TOMORROW
    }

    private final Room<Up, Relayed> room;
    private final World world;

    private Game(Room<Up, Relayed> room) {
        this.room = room;
        this.world = room.world();
    }

    private void setUp() {
        messages();
        topics();
        timers();
        inputs();
        tickets();
        secrets();
    }

    private void messages() {
        room.answer(
                Greet.class, (from, greet) -> from.connectMessage(Hello.class).toString());
        room.on(Relay.class, (from, relay) -> room.broadcastExcept(from, new Relayed(from.id(), relay.name())));
        room.answer(
                Create.class,
                (from, create) -> world.spawn(new Owned(from.id(), create.stays()), new Data(create.components())));
    }

    private void topics() {
        world.declare(Cards.Worth.class);
        Shapes shapes = room.state(Shapes.class, Shapes::new);
        Map<String, Topic> topics = Map.of("shapes", shapes, "cards", new Cards(world), "history", new History(world));
        room.on(Grow.class, (from, grow) -> topics.get(grow.topic()).grow(grow.round()));
        room.answer(
                Describe.class,
                (from, asked) -> asked.topic().equals("unstored")
                        ? shapes.describeUnstored()
                        : topics.get(asked.topic()).describe());
        room.answer(Export.class, (from, export) -> {
            byte[] bytes = world.snapshots().take("exported").toBytes();
            // Leaves the history as it was.
            world.snapshots().undo();
            return bytes;
        });
    }

    private void timers() {
        room.onCreate(() -> {
            world.spawn(new Chimes(0, 0, false));
            chimeLater(1);
            room.setTimer("alarm 1", Duration.ofDays(1), Alarm.TOMORROW);
            room.setTimer("alarm 2", Duration.ofDays(1), Alarm.TOMORROW);
        });
        room.onEvent(Chime.class, chime -> {
            boolean early = room.now().compareTo(chime.due()) < 0;
            world.update(
                    world.with(Chimes.class).get(0),
                    Chimes.class,
                    old -> new Chimes(old.count() + 1, chime.number(), old.early() || early));
            chimeLater(chime.number() + 1);
        });
        room.onEvent(Alarm.class, alarm -> room.close("a day has passed"));
        room.answer(Cancel.class, (from, cancel) -> room.cancelTimer(cancel.timer()));
    }

    private void chimeLater(int number) {
        room.setTimer("chime", CHIME_EVERY, new Chime(number, room.now().plus(CHIME_EVERY)));
    }

    private void inputs() {
        room.onTick(20, tick -> {});
        room.onJoin(member -> world.set(member.entity(), new Trail(List.of())));
        room.onInput(
                Move.class,
                (stepped, self, move) -> stepped.update(
                        self,
                        Trail.class,
                        trail -> new Trail(Stream.concat(trail.steps().stream(), Stream.of(move.step()))
                                .toList())));
    }

    private void tickets() {
        Map<String, Ticket<String>> open = room.state(Questions.class, () -> new Questions(new TreeMap<>()))
                .open();
        room.onRequest(Ask.class, (from, ask, ticket) -> open.put(ask.question(), ticket));
        room.on(Answer.class, (from, answer) -> room.reply(open.remove(answer.question()), answer.answer()));
    }

    private void secrets() {
        room.answer(Draw.class, (from, draw) -> world.secret(draw.deck()).nextInt(Integer.MAX_VALUE));
        room.on(Reveal.class, (from, reveal) -> world.reveal(reveal.deck()));
    }
}
