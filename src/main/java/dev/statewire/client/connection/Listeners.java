package dev.statewire.client.connection;

import dev.statewire.client.Subscription;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** The listeners of one kind of event. One that throws does not stop the next. */
public final class Listeners<E> {
    private final List<Consumer<E>> all = new CopyOnWriteArrayList<>();

    public Subscription add(Consumer<E> listener) {
        all.add(listener);
        return () -> all.remove(listener);
    }

    public boolean isEmpty() {
        return all.isEmpty();
    }

    public void tell(E event) {
        all.forEach(listener -> EventQueue.guarded(() -> listener.accept(event)));
    }
}
