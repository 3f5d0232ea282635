package dev.statewire.client;

/** A listener's registration. */
@FunctionalInterface
public interface Subscription {
    void cancel();
}
