package dev.statewire.graph;

import com.esotericsoftware.kryo.util.MapReferenceResolver;
import com.esotericsoftware.kryo.util.Util;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/**
 * How a graph refers to an object that it has met before. Kryo gives each object its place in the order of meeting, which
 * one new object shifts for all that follow. So a reference is told by the recent ones: as its rank among them, or else
 * as a distance. Most bytes of a graph then stay the same when a little of it changes.
 */
final class References extends MapReferenceResolver {
    /** Begins a graph whose references are told so. In any other they are the places themselves. */
    static final byte RELATIVE = 0x7f;

    private static final int RECENT = 16;

    /** Places, the latest first. */
    private final int[] recent = new int[RECENT];

    /** The last place that was not among them. */
    private int lastMiss;

    boolean relative = true;

    /** Of the objects that can change in place, those met since the last {@link #cut}, and the earlier ones met again. */
    Identities.Met met = new Identities.Met();

    final Set<Object> metAgain = Collections.newSetFromMap(new IdentityHashMap<>(0));
    private int cutAt;

    /** Gives those met so far, and starts anew. */
    Identities.Met cut() {
        Identities.Met before = met;
        met = new Identities.Met();
        cutAt = writtenObjects.size;
        return before;
    }

    /** A record changes only in its parts, which count by themselves. */
    private static boolean canChange(Object object) {
        return !(object instanceof String || object instanceof Record || Immutable.is(object));
    }

    @Override
    public int addWrittenObject(Object object) {
        int place = super.addWrittenObject(object);
        if (canChange(object)) {
            met.add(object, place);
        }
        return place;
    }

    /** By their places. */
    List<Object> readObjects() {
        return readObjects;
    }

    @Override
    @SuppressWarnings("rawtypes") // As Kryo declares it.
    public boolean useReferences(Class type) {
        return !Util.isWrapperClass(type); // Enums too, since they are read as nodes.
    }

    /** The table shrinks when a graph ends, and would otherwise grow step by step. */
    void expect(int objects) {
        writtenObjects.ensureCapacity(objects);
    }

    @Override
    public int getWrittenId(Object object) {
        int place = super.getWrittenId(object);
        if (place < 0) {
            return place;
        } else if (place < cutAt && !(object instanceof Shape) && !Immutable.is(object)) {
            metAgain.add(object);
        }
        int rank = 0;
        while (rank < RECENT && recent[rank] != place) {
            rank++;
        }
        int distance = place - lastMiss;
        use(place, rank);
        return rank < RECENT ? rank : RECENT + ((distance << 1) ^ (distance >> 31));
    }

    @Override
    @SuppressWarnings("rawtypes") // As Kryo declares it.
    public Object getReadObject(Class type, int reference) {
        int place = reference;
        if (relative) {
            int zigzag = reference - RECENT;
            place = zigzag < 0 ? recent[reference] : lastMiss + ((zigzag >>> 1) ^ -(zigzag & 1));
            use(place, Math.min(reference, RECENT));
        }
        return super.getReadObject(type, place);
    }

    private void use(int place, int rank) {
        lastMiss = rank == RECENT ? place : lastMiss;
        System.arraycopy(recent, 0, recent, 1, Math.min(rank, RECENT - 1));
        recent[0] = place;
    }

    @Override
    public void reset() {
        super.reset();
        Arrays.fill(recent, 0);
        met = met.objects.isEmpty() ? met : new Identities.Met();
        metAgain.clear();
        lastMiss = cutAt = 0;
        relative = true;
    }
}
