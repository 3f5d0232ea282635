package dev.statewire.room.connection;

import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import java.util.LinkedHashMap;
import java.util.Map;

/** Why a server's recent sessions ended for good, for a client whose link lost the last frame. Safe for any thread. */
public final class EndedSessions {
    private static final int MAX_KEPT = 10_000;

    private final Map<String, Reason> bySecret = new LinkedHashMap<>();

    synchronized void add(String secret, Reason why) {
        if (why.code() != Code.LEFT && why.code() != Code.EXPIRED && why.code() != Code.UNAVAILABLE) {
            bySecret.put(secret, why);
            if (bySecret.size() > MAX_KEPT) {
                bySecret.remove(bySecret.keySet().iterator().next());
            }
        }
    }

    /** What to tell a client that tries to resume a session which is not there. */
    public synchronized Reason reasonFor(String secret) {
        return bySecret.getOrDefault(secret, Code.EXPIRED.because("the server no longer has this session"));
    }
}
