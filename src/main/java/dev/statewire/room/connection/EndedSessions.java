package dev.statewire.room.connection;

import dev.statewire.room.runtime.OutputGate;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Why a server's recent sessions ended for good, for a client whose link lost the last frame. Safe for any thread. */
public final class EndedSessions {
    /** The same whether or not the room exists, so that it gives no private room away. */
    public static final Reason UNKNOWN = Code.EXPIRED.because("the server no longer has this session");

    private static final int MAX_KEPT = 10_000;
    private static final Reason UNSTORED = Code.UNAVAILABLE.because("the end of this session is being stored");

    private final Map<String, Reason> bySecret = new LinkedHashMap<>();

    /** Notes an end, which is told only once the gate lets it. */
    void add(String secret, Reason why, OutputGate gate) {
        put(secret, UNSTORED);
        gate.await(new OutputGate.Waiter() {
            @Override
            public void release() {
                boolean tells = why.code() != Code.LEFT && why.code() != Code.EXPIRED;
                put(secret, tells ? why : null);
            }

            // If the room comes back with the session, nobody asks here.
            @Override
            public void abandon() {
                release();
            }
        });
    }

    private synchronized void put(String secret, @Nullable Reason why) {
        if (why == null) {
            bySecret.remove(secret);
        } else if (bySecret.put(secret, why) == null && bySecret.size() > MAX_KEPT) {
            bySecret.remove(bySecret.keySet().iterator().next());
        }
    }

    /** What to tell a client that tries to resume a session which is not there. */
    public synchronized Reason reasonFor(String secret) {
        return bySecret.getOrDefault(secret, UNKNOWN);
    }
}
