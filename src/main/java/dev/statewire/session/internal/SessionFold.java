package dev.statewire.session.internal;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Map;
import java.util.TreeMap;

/** Brings a checkpoint's session up to date with the commits that follow it. */
public final class SessionFold {
    private static final class Frames {
        final Deque<Integer> places = new ArrayDeque<>();
        long released;
    }

    private final Map<Integer, Frames> sent = new TreeMap<>();
    private final Map<Integer, SessionState.Received> received = new TreeMap<>();

    public SessionFold(SessionState checkpoint) {
        checkpoint
                .sent()
                .forEach((channel, all) ->
                        apply(new SessionChange.Sent(channel, all.released(), all.released(), all.frames()), 0));
        received.putAll(checkpoint.received());
    }

    /** Takes the place that its table begins at, among the frames of all tables. */
    public void apply(SessionChange change, int firstFrame) {
        change.sent().forEach(channel -> apply(channel, firstFrame));
        received.putAll(change.received());
    }

    private void apply(SessionChange.Sent change, int firstFrame) {
        Frames frames = sent.computeIfAbsent(change.channel(), first -> new Frames());
        for (long number = frames.released; number < change.released() && !frames.places.isEmpty(); number++) {
            frames.places.removeFirst();
        }
        frames.released = change.released();
        while (frames.released + frames.places.size() > change.kept()) {
            frames.places.removeLast();
        }
        Arrays.stream(change.frames()).forEach(place -> frames.places.add(firstFrame + place));
    }

    public SessionState result() {
        Map<Integer, SessionState.Sent> all = new TreeMap<>();
        sent.forEach((channel, frames) -> all.put(
                channel,
                new SessionState.Sent(
                        frames.released,
                        frames.places.stream().mapToInt(place -> place).toArray())));
        return new SessionState(all, received);
    }
}
