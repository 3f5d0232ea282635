package dev.statewire.world;

import dev.statewire.internal.Internal;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Who sees an entity or a component, by member id.
 *
 * @param allBut whether the members are those who do not see it
 */
public record Audience(boolean allBut, Set<String> members) {
    public static final Audience EVERYONE = new Audience(true, Set.of());
    public static final Audience NOBODY = new Audience(false, Set.of());

    /** Keeps a sorted, unmodifiable copy of the ids. */
    public Audience {
        members = Collections.unmodifiableSet(new TreeSet<>(members));
    }

    /** The members with these ids and no others; nobody if there are none. */
    public static Audience only(String... members) {
        return new Audience(false, Set.copyOf(List.of(members)));
    }

    /** Whether the member with this id sees it. */
    public boolean includes(String member) {
        return members.contains(member) != allBut;
    }

    /** This audience, with the member in it or out of it. */
    public Audience with(String member, boolean included) {
        Set<String> changed = new TreeSet<>(members);
        boolean differs = included == allBut ? changed.remove(member) : changed.add(member);
        return differs ? new Audience(allBut, changed) : this;
    }

    /** Whether it leaves anyone out. */
    @Internal
    public boolean restricts() {
        return !allBut || !members.isEmpty();
    }
}
