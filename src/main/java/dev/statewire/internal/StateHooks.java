package dev.statewire.internal;

import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;

/** Enter and exit hooks, made of a listener that hears each state as it is entered. */
public final class StateHooks {
    private StateHooks() {}

    public static <S> Consumer<S> onEnter(S wanted, Runnable hook) {
        return entered -> {
            if (entered.equals(wanted)) {
                hook.run();
            }
        };
    }

    public static <S> Consumer<S> onExit(S wanted, S present, Runnable hook) {
        AtomicReference<S> last = new AtomicReference<>(present);
        return entered -> {
            if (wanted.equals(last.getAndSet(entered)) && !entered.equals(wanted)) {
                hook.run();
            }
        };
    }
}
