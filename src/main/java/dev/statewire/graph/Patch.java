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

    /** After a run this long, the two versions are in step. */
    private static final int IN_STEP = 256;

    /** How far to either side a shift is looked for. Graphs repeat themselves, so a block alone often matches by chance. */
    private static final int NEAR = 128;

    /** A run this long is as good as any. */
    private static final int ENOUGH = 4096;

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
        int gap = 2 * BLOCK;
        int searchAt = gap;
        for (int at = 0; at + BLOCK <= now.length; at++) {
            if (at >= searchAt) {
                shift = bestShift(at, shift);
                searchAt = at + gap;
                gap = Math.min(2 * gap, IN_STEP);
            }
            if (run(at, shift, BLOCK) == BLOCK) {
                while (at > done && at + shift > 0 && now[at - 1] == old[at + shift - 1]) {
                    at--;
                }
                int length = run(at, shift, now.length);
                step(done, at, at + shift, length);
                done = at + length;
                at = done - 1;
                if (length >= IN_STEP) {
                    gap = 2 * BLOCK;
                    searchAt = done + gap;
                }
            }
        }
        step(done, now.length, 0, 0);
        return out.toBytes();
    }

    /** How many of the new bytes from here on, up to a limit, the old ones have at this distance. */
    private int run(int at, int shift, int limit) {
        int from = at + shift;
        int most = Math.min(limit, Math.min(now.length - at, old.length - from));
        if (from < 0 || most <= 0 || now[at] != old[from]) {
            return 0;
        }
        int length = Arrays.mismatch(now, at, at + most, old, from, from + most);
        return length < 0 ? most : length;
    }

    /** The one with the longest run: near the last, or wherever the old bytes have one of the next blocks. */
    private int bestShift(int at, int last) {
        int best = last;
        int longest = Math.max(BLOCK - 1, run(at, last, ENOUGH));
        for (int i = 0; i < 2 * NEAR + BLOCK && longest < ENOUGH; i++) {
            int far = i - 2 * NEAR;
            int shift = far < 0 ? last + (i % 2 == 0 ? 1 + i / 2 : -1 - i / 2) : shiftOfBlock(at + far);
            int length = run(at, shift, ENOUGH);
            if (length > longest) {
                best = shift;
                longest = length;
            }
        }
        return best;
    }

    private int shiftOfBlock(int at) {
        int[] index = index();
        return at + BLOCK > now.length ? 0 : (index[hash(now, at) & (index.length - 1)] - 1) * BLOCK - at;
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
