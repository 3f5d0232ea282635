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
    /** It has ended for good. Its last effects are run, and then it is deleted. */
    CLOSING,
    /** It is empty, and is being saved until it is wanted again. */
    SLEEPING,

    /** The server is stopping, and saves it for the next. */
    MOVING,
    /** Its lease has lapsed, and it is being written down in memory. */
    PARKING,
    /** It waits in memory, until the store can be offered it. */
    PARKED;

    Set<Phase> successors() {
        return switch (this) {
            case ABSENT, PARKED -> Set.of(CLAIMING);
            case CLAIMING -> Set.of(STARTING, ABSENT, PARKED);
            case STARTING -> Set.of(RUNNING, ABSENT, PARKED);
            case RUNNING -> Set.of(CLOSING, SLEEPING, MOVING, PARKING);
            case CLOSING, SLEEPING, PARKING -> Set.of(ABSENT, PARKED);
            case MOVING -> Set.of(ABSENT);
        };
    }

    /** Whether nothing happens to it until it is claimed. */
    boolean isAtRest() {
        return successors().contains(CLAIMING);
    }
}
