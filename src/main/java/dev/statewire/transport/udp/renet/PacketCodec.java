package dev.statewire.transport.udp.renet;

import dev.statewire.transport.udp.renet.RenetException.Fault;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** renet 2.0's packets as bytes. Reading allocates nothing that the packet's own length does not bound. */
final class PacketCodec {
    private static final int SMALL_RELIABLE = 0;
    private static final int SMALL_UNRELIABLE = 1;
    private static final int RELIABLE_SLICE = 2;
    private static final int UNRELIABLE_SLICE = 3;
    private static final int ACK = 4;
    private static final int MAX_SLICES = 1_000_000;

    private PacketCodec() {}

    static void write(Packet packet, ByteBuffer out) {
        if (packet instanceof Packet.Small small) {
            head(out, small.reliable() ? SMALL_RELIABLE : SMALL_UNRELIABLE, packet);
            out.put((byte) small.channel()).putShort((short) small.messages().size());
            for (Packet.Message message : small.messages()) {
                if (small.reliable()) {
                    Varint.write(out, message.id());
                }
                writeBytes(out, message.bytes());
            }
        } else if (packet instanceof Packet.Slice slice) {
            head(out, slice.reliable() ? RELIABLE_SLICE : UNRELIABLE_SLICE, packet);
            out.put((byte) slice.channel());
            Varint.write(out, slice.message());
            Varint.write(out, slice.index());
            Varint.write(out, slice.count());
            writeBytes(out, slice.bytes());
        } else {
            head(out, ACK, packet);
            writeRanges(out, ((Packet.Ack) packet).ranges());
        }
    }

    private static void head(ByteBuffer out, int type, Packet packet) {
        Varint.write(out.put((byte) type), packet.sequence());
    }

    private static void writeBytes(ByteBuffer out, byte[] bytes) {
        Varint.write(out, bytes.length);
        out.put(bytes);
    }

    private static void writeRanges(ByteBuffer out, List<Packet.Range> ranges) {
        Packet.Range first = ranges.get(0);
        Varint.write(out, first.high());
        Varint.write(out, first.high() - first.low());
        Varint.write(out, ranges.size() - 1);
        for (int i = 1; i < ranges.size(); i++) {
            Varint.write(out, ranges.get(i - 1).low() - ranges.get(i).high() - 2);
            Varint.write(out, ranges.get(i).high() - ranges.get(i).low());
        }
    }

    static Packet read(byte[] bytes) throws RenetException {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        try {
            int type = in.get() & 0xff;
            return switch (type) {
                case SMALL_RELIABLE, SMALL_UNRELIABLE -> readSmall(in, type == SMALL_RELIABLE);
                case RELIABLE_SLICE, UNRELIABLE_SLICE -> readSlice(in, type == RELIABLE_SLICE);
                case ACK -> readAck(in);
                default -> throw new RenetException(Fault.INVALID_PACKET_TYPE, "there is no packet type " + type);
            };
        } catch (BufferUnderflowException e) {
            throw new RenetException(Fault.BUFFER_TOO_SHORT, "a packet is cut short");
        }
    }

    private static Packet readSmall(ByteBuffer in, boolean reliable) {
        long sequence = Varint.read(in);
        int channel = in.get() & 0xff;
        int count = in.getShort() & 0xffff;
        List<Packet.Message> messages = new ArrayList<>(Math.min(count, in.remaining()));
        for (int i = 0; i < count; i++) {
            messages.add(new Packet.Message(reliable ? Varint.read(in) : 0, readBytes(in)));
        }
        return new Packet.Small(sequence, channel, reliable, messages);
    }

    private static Packet readSlice(ByteBuffer in, boolean reliable) throws RenetException {
        long sequence = Varint.read(in);
        int channel = in.get() & 0xff;
        long message = Varint.read(in);
        long index = Varint.read(in);
        long count = Varint.read(in);
        if (count == 0 || count > MAX_SLICES) {
            throw new RenetException(Fault.INVALID_NUM_SLICES, "a message cannot have " + count + " slices");
        }
        byte[] bytes = readBytes(in);
        if (reliable && bytes.length == 0) {
            throw new RenetException(Fault.EMPTY_SLICE, "a slice is empty");
        } else if (reliable && bytes.length > Packet.SLICE_BYTES) {
            throw new RenetException(Fault.SLICE_SIZE_ABOVE_LIMIT, "a slice has " + bytes.length + " bytes");
        }
        return new Packet.Slice(sequence, channel, reliable, message, index, (int) count, bytes);
    }

    private static byte[] readBytes(ByteBuffer in) {
        long length = Varint.read(in);
        if (length > in.remaining()) {
            throw new BufferUnderflowException();
        }
        byte[] bytes = new byte[(int) length];
        in.get(bytes);
        return bytes;
    }

    private static Packet readAck(ByteBuffer in) throws RenetException {
        long sequence = Varint.read(in);
        long high = Varint.read(in);
        long span = Varint.read(in);
        long more = Varint.read(in);
        List<Packet.Range> ranges = new ArrayList<>();
        ranges.add(range(high, span));
        for (long i = 0; i < more; i++) {
            long next = range(ranges.get(ranges.size() - 1).low() - Varint.read(in) - 2, 0)
                    .high();
            ranges.add(range(next, Varint.read(in)));
        }
        return new Packet.Ack(sequence, ranges);
    }

    private static Packet.Range range(long high, long span) throws RenetException {
        if (high < span) {
            throw new RenetException(Fault.INVALID_ACK_RANGE, "an acknowledgement runs below zero");
        }
        return new Packet.Range(high - span, high);
    }
}
