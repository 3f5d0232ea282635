package dev.statewire.room.runtime;

/** Decides whether a room may go on running, and hears when it ends. Called on the room's thread. */
public interface Supervisor {
    Supervisor NONE = new Supervisor() {};

    /** Comes before anything is served, also after a close. It may {@linkplain RoomRuntime#move move} the room. */
    default void beforeServing(long nowNs) {}

    /** The room takes nobody new; its members have yet to leave. */
    default void onClosing() {}

    /** Its members have left, and its last handlers have run or are queued. */
    default void onClosed() {}

    /** The room is empty and takes nobody new, and is to be kept in the store alone. */
    default void onSleep() {}
}
