package dev.statewire.graph;

import com.fasterxml.jackson.databind.util.ClassUtil;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Date;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** The arrays and other leaves of one root that can be changed in place, and the way to undo what a setter does to them. */
final class MutableLeaves {
    private final List<Object> unguarded = new ArrayList<>();
    private final List<Runnable> undo = new ArrayList<>();

    void add(Object leaf) {
        if (!(leaf instanceof String || ClassUtil.primitiveType(leaf.getClass()) != null)) {
            unguarded.add(leaf);
        }
    }

    /** Notes what they hold now, before any of the application's code can reach them. */
    void guard() {
        unguarded.forEach(leaf -> undo.add(undoerOf(leaf)));
        unguarded.clear();
    }

    void putBack() {
        for (int last = undo.size() - 1; last >= 0; last--) { // A leaf that was met twice ends as it was at first.
            undo.get(last).run();
        }
    }

    @SuppressWarnings("JavaUtilDate")
    private static Runnable undoerOf(Object leaf) {
        if (leaf.getClass().isArray()) {
            int length = Array.getLength(leaf);
            Object before = Array.newInstance(leaf.getClass().getComponentType(), length);
            System.arraycopy(leaf, 0, before, 0, length);
            return () -> System.arraycopy(before, 0, leaf, 0, length);
        } else if (leaf instanceof BitSet bits) {
            BitSet before = (BitSet) bits.clone();
            return () -> {
                bits.clear();
                bits.or(before);
            };
        } else if (leaf instanceof StringBuilder text) {
            return setter(before -> text.replace(0, text.length(), before), text.toString());
        } else if (leaf instanceof Date date) {
            return setter(date::setTime, date.getTime());
        } else if (leaf instanceof AtomicBoolean flag) {
            return setter(flag::set, flag.get());
        } else if (leaf instanceof AtomicInteger number) {
            return setter(number::set, number.get());
        } else if (leaf instanceof AtomicLong number) {
            return setter(number::set, number.get());
        }
        return () -> {};
    }

    private static <T> Runnable setter(Consumer<T> set, T before) {
        return () -> set.accept(before);
    }
}
