package dev.statewire.room.runtime;

/** Decides whether a room may go on running, and hears when it closes. Called on the room's thread. */
public interface Supervisor {
    Supervisor NONE = new Supervisor() {};

    /** Comes before anything is served. It may {@linkplain RoomRuntime#move move} the room. */
    default void beforeServing(long nowNs) {}

    /** The room takes nobody new; its members have yet to leave. */
    default void onClosing() {}

    /** Its members have left, and its last handlers have run or are queued. */
    default void onClosed() {}
}
