package dev.statewire.upgrade;

/**
 * One thing that must outlive a restart. Round 1 goes from the release to today's build, and round 2 from that to
 * itself. The steps of a round are in order here, and all probes take one before any takes the next.
 */
interface Probe {
    /** Everyone is connected. What the room does now is saved. */
    default void beforeStop(int round) throws Exception {}

    /** The players can send, and hear nothing. The room saves what it does now, with its messages unconfirmed. */
    default void whileMuted(int round) throws Exception {}

    /** The same just after a checkpoint, so that a kill is likely to undo what the room does now. */
    default void afterCheckpoint(int round) throws Exception {}

    /** No server runs, and the clients have noticed. */
    default void duringGap(int round) throws Exception {}

    /** The clients have resumed. */
    void afterStart(int round) throws Exception;
}
