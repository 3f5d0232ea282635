package dev.statewire.client;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** The listeners of one kind of event. One that throws does not stop the next. */
final class Listeners<E> {
    private final List<Consumer<E>> all = new CopyOnWriteArrayList<>();

    Subscription add(Consumer<E> listener) {
        all.add(listener);
        return () -> all.remove(listener);
    }

    boolean isEmpty() {
        return all.isEmpty();
    }

    void tell(E event) {
        all.forEach(listener -> Events.guarded(() -> listener.accept(event)));
    }
}
