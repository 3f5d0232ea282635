package dev.statewire.graph;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;

/**
 * Numbers the objects of one room that can change in place, so that one which is stored in several graphs comes back as
 * one. A graph is stored with its names: pairs of an object's place in it and its number. Safe for any thread.
 */
public final class Identities {
    private static final long[] NONE = {};

    private IdentityHashMap<Object, Long> numbers = new IdentityHashMap<>(0);
    private long next;

    /** The objects of one graph that can change in place, with their places in it. */
    public static final class Met {
        final List<Object> objects = new ArrayList<>(0);
        int[] places = {};

        void add(Object object, int place) {
            if (objects.size() == places.length) {
                places = Arrays.copyOf(places, 2 * places.length + 8);
            }
            places[objects.size()] = place;
            objects.add(object);
        }
    }

    /** Gives each of them a number, unless it has one. */
    public long[] name(Met met) {
        return names(met, true);
    }

    /** Names only those that have a number. It is for a graph that is written anew each time, and so seldom needs any. */
    public long[] find(Met met) {
        return names(met, false);
    }

    private long[] names(Met met, boolean all) {
        if (met.objects.isEmpty()) {
            return NONE;
        }
        LongStream.Builder names = LongStream.builder();
        synchronized (this) {
            for (int i = 0; i < met.objects.size() && (all || !numbers.isEmpty()); i++) {
                Object object = met.objects.get(i);
                Long number = all ? numbers.computeIfAbsent(object, first -> next++) : numbers.get(object);
                if (number != null) {
                    names.add(met.places[i]).add(number);
                }
            }
        }
        return names.build().toArray();
    }

    /** The number that the next new object gets. */
    public synchronized long mark() {
        return next;
    }

    /** Forgets the objects from before the mark that have none of these names. */
    public synchronized void keepOnly(long[] names, long mark) {
        Set<Long> live = new HashSet<>();
        for (int i = 1; i < names.length; i += 2) {
            live.add(names[i]);
        }
        IdentityHashMap<Object, Long> kept = new IdentityHashMap<>(live.size());
        numbers.forEach((object, number) -> {
            if (number >= mark || live.contains(number)) {
                kept.put(object, number);
            }
        });
        numbers = kept;
    }
}
