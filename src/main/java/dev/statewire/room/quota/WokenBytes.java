package dev.statewire.room.quota;

import org.jspecify.annotations.Nullable;

/**
 * What a woken room held, apart from its waker's own. That counts against one identity, and only when it would wake more: first
 * the waker, and once that is not in the room, another who is. Used on the room's thread.
 */
final class WokenBytes {
    private final Quotas quotas;
    private @Nullable Account bearer;
    private long bytes;

    /** Whether the bearer has a seat. */
    private boolean present;

    WokenBytes(Quotas quotas) {
        this.quotas = quotas;
    }

    /** For bytes that this identity's account has been given already. */
    void begin(String waker, long wokenBytes) {
        bearer = quotas.open(waker);
        bytes = wokenBytes;
    }

    void seated(String id) {
        if (bearer != null && !present) {
            passTo(id);
        }
    }

    /** An identity has given up its last seat. */
    void left(String id, Charges others) {
        if (bearer != null && bearer.id().equals(id)) {
            present = false;
            others.anyMember().ifPresent(this::passTo);
        }
    }

    private void passTo(String id) {
        Account next = quotas.open(id);
        next.addWoken(bytes);
        end();
        bearer = next;
        present = true;
    }

    void end() {
        if (bearer != null) {
            bearer.addWoken(-bytes);
            bearer.close();
            bearer = null;
        }
    }
}
