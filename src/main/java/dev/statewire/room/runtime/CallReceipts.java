package dev.statewire.room.runtime;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.internal.Json;
import dev.statewire.internal.Sha256;
import dev.statewire.room.call.Envelope;
import dev.statewire.room.call.Reply;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;

/** The replies that one room has given, by their calls' keys, so that a repeated call runs once. Used on the room's thread. */
public final class CallReceipts {
    /** Each kind of key has these limits, and the oldest make room. */
    private static final int MAX_COUNT = 10_000;

    private static final long MAX_BYTES = 4 << 20;
    private static final Duration LASTING = Duration.ofHours(24);
    /** Well past the time for which a server repeats a call by itself. */
    private static final Duration BRIEF = Duration.ofMinutes(2);

    /** One reply, with the digest of its call. */
    public record Receipt(String key, boolean lasting, String digest, Reply reply, Instant until) {}

    /** The receipts of one kind, oldest first. */
    private final class Expiry {
        final Queue<Receipt> order = new ArrayDeque<>(0);
        long bytes;

        void trim(Instant now) {
            while (!order.isEmpty()
                    && (order.size() > MAX_COUNT
                            || (bytes > MAX_BYTES && order.size() > 1)
                            || order.element().until().isBefore(now))) {
                Receipt oldest = order.remove();
                bytes -= oldest.reply().text().length();
                byKey.remove(oldest.key());
            }
        }
    }

    private final TrackedMap<String, Receipt> byKey = new TrackedMap<>();
    /** By whether they are lasting; empty in a room that is never called. */
    private final Map<Boolean, Expiry> kinds = new HashMap<>(0);

    /** Empty unless the key is known. A key that was used for another call gets a rejection. */
    Optional<Reply> replyTo(Envelope call, Instant now) {
        kinds.values().forEach(kind -> kind.trim(now));
        return Optional.ofNullable(byKey.get(call.key()))
                .map(receipt -> receipt.digest().equals(digestOf(call))
                        ? receipt.reply()
                        : Reply.rejected("this key was used for another call"));
    }

    void add(Envelope call, Reply reply, Instant now) {
        restore(new Receipt(
                call.key(), call.lasting(), digestOf(call), reply, now.plus(call.lasting() ? LASTING : BRIEF)));
    }

    public void restore(Receipt receipt) {
        Expiry kind = kinds.computeIfAbsent(receipt.lasting(), first -> new Expiry());
        byKey.put(receipt.key(), receipt);
        kind.order.add(receipt);
        kind.bytes += receipt.reply().text().length();
    }

    private static String digestOf(Envelope call) {
        String fields = Json.canonical(Json.parse(call.body(), JsonNode.class));
        return Sha256.hex(call.type() + " " + fields, 16);
    }

    public TrackedMap<String, Receipt> byKey() {
        return byKey;
    }
}
