package dev.statewire.session.internal;

import java.util.List;
import java.util.Map;

/** What a commit holds of one session: the channels that have changed since the last. */
public record SessionChange(List<Sent> sent, Map<Integer, SessionState.Received> received) {
    /**
     * One channel's messages.
     *
     * @param released the number up to which they are let go
     * @param kept the number up to which the others are as the last commit had them
     * @param frames those that follow, as places in the commit's {@link FrameTable}
     */
    public record Sent(int channel, long released, long kept, int[] frames) {}
}
