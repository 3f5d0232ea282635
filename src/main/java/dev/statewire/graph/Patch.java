package dev.statewire.graph;

import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import dev.statewire.internal.Causes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The difference between two versions of a graph's bytes. A patch is the new length, and then by turns some new bytes
 * and a run that is copied from the old ones: count, bytes, offset, length.
 */
public final class Patch {
    /** The shortest run that is worth a copy. */
    private static final int BLOCK = 16;

    private final byte[] old;
    private final byte[] now;
    private final Output out = new Output(64, -1);

    /** By its hash, the first block of the old bytes, counted from 1. Null until a change has moved the bytes after it. */
    private int @Nullable [] blocks;

    private Patch(byte[] old, byte[] now) {
        this.old = old;
        this.now = now;
    }

    /** Takes time in proportion to the bytes, and gives a patch whose size follows the change. */
    public static byte[] between(byte[] old, byte[] now) {
        return new Patch(old, now).write();
    }

    private byte[] write() {
        out.writeVarInt(now.length, true);
        int done = 0;
        int shift = 0;
        for (int at = 0; at + BLOCK <= now.length; at++) {
            int from = find(at, shift, at - done > 2 * BLOCK);
            if (from >= 0) {
                shift = from - at;
                while (at > done && at + shift > 0 && now[at - 1] == old[at + shift - 1]) {
                    at--;
                }
                int length = Arrays.mismatch(now, at, now.length, old, at + shift, old.length);
                length = length < 0 ? now.length - at : length;
                step(done, at, at + shift, length);
                done = at + length;
                at = done - 1;
            }
        }
        step(done, now.length, 0, 0);
        return out.toBytes();
    }

    /** Where the old bytes have the block at this place; -1 if that is not known. */
    private int find(int at, int shift, boolean anywhere) {
        if (matches(at, at + shift)) {
            return at + shift;
        } else if (!anywhere) {
            return -1;
        }
        int[] index = index();
        int from = (index[hash(now, at) & (index.length - 1)] - 1) * BLOCK;
        return matches(at, from) ? from : -1;
    }

    private boolean matches(int at, int from) {
        return from >= 0 && from + BLOCK <= old.length && Arrays.equals(now, at, at + BLOCK, old, from, from + BLOCK);
    }

    private int[] index() {
        if (blocks == null) {
            blocks = new int[4 * Integer.highestOneBit(old.length / BLOCK + 1)];
            for (int block = old.length / BLOCK; block > 0; block--) {
                blocks[hash(old, (block - 1) * BLOCK) & (blocks.length - 1)] = block;
            }
        }
        return blocks;
    }

    private static int hash(byte[] bytes, int at) {
        ByteBuffer words = ByteBuffer.wrap(bytes);
        long mixed = words.getLong(at) * 0x9e3779b97f4a7c15L;
        return Long.hashCode((Long.rotateLeft(mixed, 29) ^ words.getLong(at + Long.BYTES)) * 0xc2b2ae3d27d4eb4fL);
    }

    private void step(int newFrom, int newTo, int copyFrom, int copyLength) {
        out.writeVarInt(newTo - newFrom, true);
        out.writeBytes(now, newFrom, newTo - newFrom);
        out.writeVarInt(copyFrom, true);
        out.writeVarInt(copyLength, true);
    }

    /** Gives the new bytes. */
    public static byte[] apply(byte[] old, byte[] patch) throws IOException {
        try (Input in = new Input(patch)) {
            ByteBuffer now = ByteBuffer.allocate(in.readVarInt(true));
            while (now.hasRemaining()) {
                now.put(in.readBytes(in.readVarInt(true)));
                now.put(old, in.readVarInt(true), in.readVarInt(true));
            }
            return now.array();
        } catch (RuntimeException damaged) {
            throw new IOException("a change of its state does not fit: " + Causes.describe(damaged), damaged);
        }
    }
}
