package dev.statewire.replication;

import dev.statewire.world.internal.Field;
import dev.statewire.world.internal.WireValues;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Codes one field's changes within one body, and learns what they are like. */
final class FieldCoder {
    private static final int CHANGED = 0;

    /** Whether a difference is negative, or a text null. */
    private static final int SIGN = 1;

    private static final byte[] EMPTY = new byte[0];

    private final Field.Kind kind;
    private final int[] flags = ArithmeticCoder.contexts(2);
    private final int[] lengths = ArithmeticCoder.numberContexts();
    private final int[] prefixes;
    private final int[] suffixes;
    private final int[] letters;

    /** @param letters the contexts for bytes of text, which all fields share */
    FieldCoder(Field.Kind kind, int[] letters) {
        this.kind = kind;
        this.letters = letters;
        this.prefixes = kind.isText() ? ArithmeticCoder.numberContexts() : lengths;
        this.suffixes = kind.isText() ? ArithmeticCoder.numberContexts() : lengths;
    }

    /** When reading, pass {@code old} as {@code value} too. */
    @Nullable
    Object code(ArithmeticCoder coder, @Nullable Object old, @Nullable Object value) {
        if (!coder.flag(flags, CHANGED, !Objects.deepEquals(old, value))) {
            return old;
        } else if (kind.isText()) {
            return coder.flag(flags, SIGN, value == null) ? null : text(coder, orEmpty(old), orEmpty(value));
        }
        long from = (Long) Objects.requireNonNull(old);
        return kind == Field.Kind.BOOL || kind == Field.Kind.RECORD
                ? from ^ 1
                : number(coder, from, (Long) Objects.requireNonNull(value));
    }

    // Like moves give differences whose length falls as the exponent rises, so the sum of the two is what repeats.
    private long number(ArithmeticCoder coder, long from, long to) {
        long difference = kind == Field.Kind.FLOAT ? (int) (to - from) : to - from;
        int exponent =
                kind == Field.Kind.FLOAT ? (int) (from >> 23) : kind == Field.Kind.DOUBLE ? (int) (from >> 52) : 0;
        boolean negative = coder.flag(flags, SIGN, difference < 0);
        long size = difference < 0 ? -difference : difference;
        int length = (coder.symbol(lengths, (ArithmeticCoder.lengthOf(size) + exponent) & 127) - exponent) & 127;
        long magnitude = coder.magnitude(length, size);
        long result = negative ? from - magnitude : from + magnitude;
        return kind == Field.Kind.FLOAT ? (int) result : result;
    }

    private byte[] text(ArithmeticCoder coder, byte[] old, byte[] value) {
        int shared = Math.min(old.length, value.length);
        int mismatch = Arrays.mismatch(old, value);
        int sameStart = mismatch < 0 ? shared : mismatch;
        int sameEnd = 0;
        while (sameStart + sameEnd < shared && old[old.length - 1 - sameEnd] == value[value.length - 1 - sameEnd]) {
            sameEnd++;
        }
        long prefix = coder.number(prefixes, sameStart);
        long suffix = coder.number(suffixes, sameEnd);
        long middle = coder.number(lengths, value.length - sameStart - sameEnd);
        if (prefix > old.length || suffix > old.length || (coder.isReading() && middle > WireValues.MAX_TEXT_BYTES)) {
            throw new IllegalArgumentException("a text does not fit the one before it");
        }
        byte[] result = coder.isReading() ? new byte[(int) (prefix + middle + suffix)] : value.clone();
        System.arraycopy(old, 0, result, 0, (int) prefix);
        for (int i = (int) prefix; i < prefix + middle; i++) {
            result[i] = (byte) coder.symbol(letters, result[i] & 0xff);
        }
        System.arraycopy(old, old.length - (int) suffix, result, result.length - (int) suffix, (int) suffix);
        return result;
    }

    private static byte[] orEmpty(@Nullable Object text) {
        return text == null ? EMPTY : (byte[]) text;
    }
}
