package dev.statewire.room.connection;

import dev.statewire.room.connection.SavedSession.Rewind;
import dev.statewire.session.internal.Handshake;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The crashes that one session has been through, for as long as its client may not know of them. */
final class Rewinds {
    /** Oldest first. */
    private List<Rewind> all;

    Rewinds(List<Rewind> saved) {
        all = saved;
    }

    List<Rewind> all() {
        return all;
    }

    void add(Rewind latest) {
        all = Stream.concat(all.stream(), Stream.of(latest)).toList();
    }

    /** The client is in the room's epoch. */
    void clear() {
        all = List.of();
    }

    boolean anyAfter(long epoch) {
        return all.stream().anyMatch(later -> epoch < later.epoch());
    }

    /**
     * What a client that resumes so must undo; empty if it cannot have seen anything that was taken back. It has messages
     * that a quiet crash lacks only if the store has lost commits, as when a backup is restored.
     */
    Optional<Rewind> owedTo(Handshake.Resume resume) {
        List<Rewind> missed =
                all.stream().filter(later -> resume.epoch() < later.epoch()).toList();
        boolean told = missed.stream()
                .anyMatch(crash ->
                        !crash.quiet() || !crash.limit(resume.received()).equals(resume.received()));
        return told ? Optional.of(missed.get(0)) : Optional.empty();
    }
}
