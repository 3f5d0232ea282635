package dev.statewire.room.quota;

import dev.statewire.graph.HeapSize;
import dev.statewire.room.quota.Charges.Charge;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * What a room keeps apart from its world's rows. Nothing says when that changes, so it is measured once messages could have
 * added much, and its growth is shared among their senders. The message that tips it is measured alone, which shows how much
 * the room keeps of that sender's. Used on the room's thread.
 */
final class OwnObjects {
    /** They are measured once messages could have added this much to them, or half as much again. */
    private static final int MIN_UNMEASURED_BYTES = 16 * 1024;

    private final Charges charges;
    private final LongConsumer onGrowth;
    private final List<Charge> senders = new ArrayList<>(0);
    private Supplier<Object> objects = List::of;
    private long bytes;
    private long loadBytes;
    private long unmeasuredBytes;
    private long keptUpMs = Long.MIN_VALUE / 2;

    /** Whose message is being measured alone. */
    private @Nullable Charge sampled;

    OwnObjects(Charges charges, LongConsumer onGrowth) {
        this.charges = charges;
        this.onGrowth = onGrowth;
    }

    void start(Supplier<Object> all) {
        objects = all;
        measure();
    }

    long bytes() {
        return bytes;
    }

    /** After a crash they are read twice: from the checkpoint, and as the commits have left them. */
    long loadBytes() {
        return 2 * loadBytes;
    }

    /** For objects near their limit: measures them if that could have grown by so much, and otherwise once a second. */
    void keepUp(long moreToLoad, long nowMs) {
        if (unmeasuredBytes > 0
                && (unmeasuredBytes * (loadBytes() / Math.max(1, bytes) + 1) >= moreToLoad
                        || Math.abs(nowMs - keptUpMs) >= 1000)) {
            keptUpMs = nowMs;
            measure();
        }
    }

    void beforeMessage(Charge sender, long size) {
        if (unmeasuredBytes + size >= Math.max(MIN_UNMEASURED_BYTES, bytes / 2)) {
            settle();
            sampled = sender;
        }
        if (sender.sentBytes == 0) {
            senders.add(sender);
        }
        sender.sentBytes += size;
        unmeasuredBytes += size;
    }

    void afterInput() {
        Charge sender = sampled;
        if (sender != null) {
            long before = bytes;
            double size = (double) unmeasuredBytes;
            measure();
            sender.keptShare = Math.max(0, Math.min(Charges.MAX_KEPT_SHARE, (bytes - before) / size));
        }
    }

    /** Leaves no message unmeasured. */
    void settle() {
        if (unmeasuredBytes > 0) {
            measure();
        }
    }

    private void measure() {
        HeapSize.Weight now = HeapSize.weigh(objects.get());
        long more = now.bytes() - bytes;
        loadBytes = now.loadBytes();
        bytes += more;
        onGrowth.accept(more);
        charges.forgive(-more, senders.isEmpty() ? null : senders.get(senders.size() - 1));
        long[] parts = new long[senders.size()];
        long unexplained = share(Math.max(0, more), parts, sender -> sender.sentBytes * sender.keptShare);
        share(unexplained, parts, sender -> (double) sender.sentBytes);
        for (int i = 0; i < parts.length; i++) {
            Charge sender = senders.get(i);
            sender.sentBytes = 0;
            charges.loosen(sender, parts[i]);
            charges.add(sender, parts[i]);
        }
        forget();
    }

    /** Adds to the senders' parts by their weights, and gives what is left past the most that each can be charged. */
    private long share(long growth, long[] parts, ToDoubleFunction<Charge> weight) {
        double total = senders.stream().mapToDouble(weight).sum();
        long left = growth;
        for (int i = 0; i < parts.length && total > 0; i++) {
            Charge sender = senders.get(i);
            long part = Math.min(Charges.MAX_KEPT_SHARE * sender.sentBytes - parts[i], (long)
                    (growth * weight.applyAsDouble(sender) / total));
            parts[i] += part;
            left -= part;
        }
        return left;
    }

    /** Of what has been sent. */
    void forget() {
        senders.clear();
        unmeasuredBytes = 0;
        sampled = null;
    }
}
