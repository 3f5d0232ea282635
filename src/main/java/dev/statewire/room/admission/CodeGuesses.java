package dev.statewire.room.admission;

import dev.statewire.internal.RateLimits;
import dev.statewire.room.Denied;
import dev.statewire.session.Reason.Code;
import java.time.InstantSource;

/**
 * Limits the joins to private rooms that do not exist. Each is counted before the room is looked for, so a refusal tells
 * nothing of the code. Safe for any thread.
 */
public final class CodeGuesses {
    private static final int PER_IDENTITY = 10;
    /** For all together, since identities may cost nothing. */
    private static final int PER_SERVER = 600;

    /** For hellos that say they have a seat there. Apart from the others, so that no guess holds a member's resume up. */
    private static final int RETURNS_PER_IDENTITY = 30;

    private final RateLimits returns;
    private final RateLimits byIdentity;
    private final RateLimits inAll;

    public CodeGuesses(InstantSource clock) {
        returns = new RateLimits(RETURNS_PER_IDENTITY, clock);
        byIdentity = new RateLimits(PER_IDENTITY, clock);
        inAll = new RateLimits(PER_SERVER, clock);
    }

    void begin(String identity, boolean comesBack) throws Denied {
        if (comesBack) {
            if (!returns.take(identity)) {
                throw new Denied(Code.UNAVAILABLE, "too many returns to rooms that do not exist");
            }
        } else if (!byIdentity.take(identity)) {
            throw new Denied(Code.REFUSED, "too many wrong codes; wait a minute");
        } else if (!inAll.take(this)) {
            byIdentity.giveBack(identity);
            throw new Denied(Code.UNAVAILABLE, "the server has been given too many wrong codes");
        }
    }

    /** The room exists, or the store could not tell. */
    void forgive(String identity, boolean comesBack) {
        if (comesBack) {
            returns.giveBack(identity);
        } else {
            byIdentity.giveBack(identity);
            inAll.giveBack(this);
        }
    }
}
