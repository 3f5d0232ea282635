package dev.statewire.demo;

import dev.statewire.demo.Chat.Down;
import dev.statewire.demo.Chat.Join;
import dev.statewire.demo.Chat.People;
import dev.statewire.demo.Chat.Person;
import dev.statewire.demo.Chat.Said;
import dev.statewire.demo.Chat.Say;
import dev.statewire.demo.Chat.Up;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.room.Member;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import io.quarkus.arc.lookup.LookupIfProperty;
import jakarta.enterprise.context.ApplicationScoped;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A chat with nicknames, presence and a short history. */
@ApplicationScoped
@LookupIfProperty(name = "statewire.mode", stringValue = "demo")
class ChatRoom implements RoomType<Up, Down> {
    private static final int HISTORY_LINES = 20;

    record History(List<Said> lines) {}

    @Override
    public Endpoint<Up, Down> endpoint() {
        return Chat.ENDPOINT;
    }

    @Override
    public Duration keepEmpty() {
        return Duration.ofMinutes(1);
    }

    @Override
    public void setUp(Room<Up, Down> room) {
        List<Said> history =
                room.state(History.class, () -> new History(new ArrayList<>())).lines();

        room.onJoin(member -> {
            Nicknames.checked(nickname(member));
            history.forEach(member::send);
            showPeople(room);
        });
        room.onTakeOver(
                member -> { // A page that has reloaded is empty.
                    history.forEach(member::send);
                    showPeople(room);
                });
        room.onPresence((member, connected) -> showPeople(room));
        room.onLeave((member, why) -> showPeople(room));

        room.on(Say.class, (from, say) -> {
            Said said = new Said(from.id(), nickname(from), say.text());
            history.add(said);
            if (history.size() > HISTORY_LINES) {
                history.remove(0);
            }
            room.broadcast(said);
        });
    }

    private static void showPeople(Room<Up, Down> room) {
        room.broadcast(new People(room.members().stream()
                .map(member -> new Person(member.id(), nickname(member), member.isConnected()))
                .toList()));
    }

    private static String nickname(Member<Up, Down> member) {
        return member.connectMessage(Join.class).nickname();
    }
}
