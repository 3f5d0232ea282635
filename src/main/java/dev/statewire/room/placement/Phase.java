package dev.statewire.room.placement;

import java.util.Set;

/** Where a room is in its life on this server. {@code docs/architecture.md} draws it. */
enum Phase {
    /** This server holds nothing of it. */
    ABSENT,
    /** The store is being asked who is to run it. */
    CLAIMING,
    /** This server has its lease, and sets it up or restores it. No client can see it. */
    STARTING,
    RUNNING,
    /** It has ended for good, and its checkpoint is being deleted. */
    CLOSING,
    /** The server is stopping, and saves it for the next. */
    MOVING,
    /** Its lease has lapsed, and it is being written down in memory. */
    PARKING,
    /** It waits in memory, in case its lease can be reclaimed. */
    PARKED,
    /** It has closed, but the store has yet to hear, so a restart would bring it back. */
    DELETE_PENDING;

    Set<Phase> successors() {
        return switch (this) {
            case ABSENT, PARKED, DELETE_PENDING -> Set.of(CLAIMING);
            case CLAIMING -> Set.of(STARTING, ABSENT, PARKED, DELETE_PENDING);
            case STARTING -> Set.of(RUNNING, ABSENT, PARKED, DELETE_PENDING);
            case RUNNING -> Set.of(CLOSING, MOVING, PARKING);
            case CLOSING -> Set.of(ABSENT, DELETE_PENDING);
            case MOVING -> Set.of(ABSENT);
            case PARKING -> Set.of(PARKED, ABSENT);
        };
    }

    /** Whether nothing happens to it until it is claimed. */
    boolean isAtRest() {
        return successors().contains(CLAIMING);
    }
}
