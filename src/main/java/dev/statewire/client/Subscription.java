package dev.statewire.client;

/** A listener's registration. */
@FunctionalInterface
public interface Subscription {
    /** Removes the listener. */
    void cancel();
}
