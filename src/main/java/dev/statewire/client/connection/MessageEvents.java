package dev.statewire.client.connection;

import dev.statewire.client.Undecodable;
import java.lang.System.Logger.Level;

/** Takes the server's messages, and word of those that cannot be read, to their listeners. */
public final class MessageEvents<D> {
    public final Listeners<D> decoded = new Listeners<>();
    public final Listeners<Undecodable> undecodable = new Listeners<>();
    private final EventQueue events;

    public MessageEvents(EventQueue events) {
        this.events = events;
    }

    public void deliver(D message, int bytes) {
        events.add(() -> decoded.tell(message), bytes);
    }

    public void reportUndecodable(String type, byte[] body, String problem) {
        events.add(
                () -> {
                    if (undecodable.isEmpty()) {
                        EventQueue.LOG.log(Level.DEBUG, () -> "Skipped a message: " + problem);
                    }
                    undecodable.tell(new Undecodable(type, body, problem));
                },
                body.length);
    }
}
