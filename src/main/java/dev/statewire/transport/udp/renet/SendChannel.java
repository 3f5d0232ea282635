package dev.statewire.transport.udp.renet;

import dev.statewire.endpoint.Channel;
import dev.statewire.transport.internal.Alarm;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** The sending end of one channel: what goes into its next packet, and what it must keep until acknowledged. */
final class SendChannel {
    private static final int REPEATS = 2;
    private static final int MAX_REPEATED_BYTES = 256;

    /** When no packet follows by then, one is sent for the repeats alone. Longer than a tick at 60 Hz. */
    private static final long REPEAT_WAIT_NS = 25_000_000;

    /** Type, sequence, channel and count. */
    private static final int HEAD_BYTES = 12;

    final Channel channel;

    /** {@link Alarm#NEVER} when resends follow the measured round trip. */
    private final long resendNs;

    private final Queue<Part> fresh = new ArrayDeque<>();

    /** Oldest first, since the receiver may be waiting for just that one. */
    private final Queue<Part> lost = new PriorityQueue<>(Comparator.comparingLong(part -> part.id));

    private final Queue<Part> repeating = new ArrayDeque<>();

    /** With a fixed resend time, the parts under way, in the order sent. */
    private final Queue<Part> timed = new ArrayDeque<>();

    /** From the oldest unacknowledged part on. The receiver may hold all of it, acknowledged or not. */
    private final Queue<Part> window = new ArrayDeque<>();

    private long nextId;
    private long heldBytes;
    private long freshBytes;
    private long lastPacketNs;

    SendChannel(Channel channel) {
        this.channel = channel;
        this.resendNs = channel.resend().map(Duration::toNanos).orElse(Alarm.NEVER);
    }

    static long cost(int messageBytes) {
        return messageBytes <= Packet.SLICE_BYTES
                ? messageBytes
                : (long) Packet.slices(messageBytes) * Packet.SLICE_BYTES;
    }

    boolean hasRoom(int messageBytes) {
        return heldBytes + cost(messageBytes) <= channel.maxBytes()
                && Math.max(window.size(), fresh.size()) < ReceiveChannel.MAX_MESSAGES / 2;
    }

    long heldBytes() {
        return heldBytes;
    }

    long freshBytes() {
        return freshBytes;
    }

    /** Whether everything has been sent and, if reliable, acknowledged. */
    boolean isDone() {
        return fresh.isEmpty() && window.isEmpty();
    }

    void add(byte[] bytes, int length) {
        int slices = length <= Packet.SLICE_BYTES ? 0 : Packet.slices(length);
        long id = channel.isReliable() || slices > 0 ? nextId++ : 0;
        for (int index = 0; index < Math.max(1, slices); index++) {
            int from = index * Packet.SLICE_BYTES;
            Part part = new Part(
                    id, Arrays.copyOfRange(bytes, from, Math.min(length, from + Packet.SLICE_BYTES)), index, slices);
            fresh.add(part);
            freshBytes += part.cost();
            heldBytes += part.cost();
            if (channel.isReliable()) {
                window.add(part);
            }
        }
    }

    /** The parts of the next packet: one slice, or small messages. Empty when nothing is due. */
    List<Part> take(long sequence, long nowNs) {
        markOverdue(nowNs);
        Part first = peek();
        if (first == null && nowNs < repeatsDueNs()) {
            return List.of();
        }
        List<Part> parts = new ArrayList<>();
        int room = Packet.SLICE_BYTES - HEAD_BYTES;
        for (Part next = first; next != null; next = peek()) {
            if (!parts.isEmpty() && (next.slices > 0 || entryBytes(next) > room)) {
                break;
            }
            parts.add(remove(next));
            room = next.slices > 0 ? -1 : room - entryBytes(next);
        }
        int own = parts.size();
        addRepeats(parts, room);
        for (int i = 0; i < parts.size(); i++) {
            sent(parts.get(i), i < own, sequence, nowNs);
        }
        lastPacketNs = nowNs;
        return parts;
    }

    private @Nullable Part peek() {
        while (!lost.isEmpty() && lost.element().acknowledged) {
            lost.remove();
        }
        return lost.isEmpty() ? fresh.peek() : lost.peek();
    }

    private Part remove(Part next) {
        if (next.due) {
            next.due = false;
            return lost.remove();
        }
        freshBytes -= next.cost();
        if (!channel.isReliable()) {
            heldBytes -= next.cost();
        }
        return fresh.remove();
    }

    private void addRepeats(List<Part> parts, int roomBytes) {
        int room = roomBytes;
        for (int i = repeating.size(); i > 0; i--) {
            Part part = repeating.remove();
            if (!part.acknowledged && !part.due && entryBytes(part) <= room && !parts.contains(part)) {
                parts.add(part);
                room -= entryBytes(part);
            }
            if (--part.repeats > 0 && !part.acknowledged) {
                repeating.add(part);
            } else {
                part.repeats = 0;
            }
        }
    }

    private void sent(Part part, boolean ownTurn, long sequence, long nowNs) {
        part.packet = sequence;
        if (!ownTurn || !channel.isReliable()) {
            return;
        }
        part.sentNs = nowNs;
        if (resendNs != Alarm.NEVER) {
            timed.add(part);
        }
        if (channel.isLowLatency() && part.cost() <= MAX_REPEATED_BYTES && part.repeats == 0) {
            part.repeats = REPEATS;
            repeating.add(part);
        }
    }

    private int entryBytes(Part part) {
        return (channel.isReliable() ? Varint.size(part.id) : 0) + Varint.size(part.bytes.length) + part.bytes.length;
    }

    Packet packet(long sequence, List<Part> parts) {
        Part first = parts.get(0);
        if (first.slices > 0) {
            return new Packet.Slice(
                    sequence, channel.id(), channel.isReliable(), first.id, first.index, first.slices, first.bytes);
        }
        List<Packet.Message> messages = new ArrayList<>(parts.size());
        for (Part part : parts) {
            messages.add(new Packet.Message(part.id, part.bytes));
        }
        return new Packet.Small(sequence, channel.id(), channel.isReliable(), messages);
    }

    void acknowledged(List<Part> parts) {
        for (Part part : parts) {
            part.acknowledged = true;
        }
        while (!window.isEmpty() && window.element().acknowledged) {
            heldBytes -= window.remove().cost();
        }
    }

    void lost(List<Part> parts, long sequence) {
        if (channel.isReliable() && resendNs == Alarm.NEVER) {
            parts.stream().filter(part -> part.packet == sequence).forEach(this::resend);
        }
    }

    private void markOverdue(long nowNs) {
        while (!timed.isEmpty() && (timed.element().acknowledged || nowNs - timed.element().sentNs >= resendNs)) {
            resend(timed.remove());
        }
    }

    private void resend(Part part) {
        if (!part.acknowledged && !part.due) {
            part.due = true;
            lost.add(part);
        }
    }

    private long repeatsDueNs() {
        return repeating.isEmpty() ? Alarm.NEVER : lastPacketNs + REPEAT_WAIT_NS;
    }

    /** When it will next have something to send by itself. */
    long deadlineNs() {
        return Math.min(repeatsDueNs(), timed.isEmpty() ? Alarm.NEVER : timed.element().sentNs + resendNs);
    }
}
