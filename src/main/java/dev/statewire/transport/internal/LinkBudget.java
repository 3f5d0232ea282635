package dev.statewire.transport.internal;

/** What one link holds of payloads that are unfinished or unread, and who pays for that now. Used on the link's loop. */
public final class LinkBudget implements Budget {
    /** Why a link ends that has no room. */
    public static final String FULL = "the server's buffers are full";

    private Budget payer;
    private long heldBytes;
    private boolean closed;

    public LinkBudget(Budget payer) {
        this.payer = payer;
    }

    /** The new payer is closed when the link ends, or the next takes over. */
    public void chargeTo(Budget next) {
        if (closed) {
            next.close();
        } else {
            release();
            payer = next;
            next.add(heldBytes);
        }
    }

    @Override
    public boolean allows(long bufferBytes) {
        return payer.allows(bufferBytes);
    }

    @Override
    public void add(long bytes) {
        if (!closed && bytes != 0) {
            heldBytes += bytes;
            payer.add(bytes);
        }
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            release();
        }
    }

    private void release() {
        payer.add(-heldBytes);
        payer.close();
    }
}
