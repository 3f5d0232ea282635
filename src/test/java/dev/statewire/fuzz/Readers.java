package dev.statewire.fuzz;

import com.sun.management.ThreadMXBean;
import dev.statewire.internal.Lazy;
import dev.statewire.room.RoomReaders;
import dev.statewire.server.RequestReaders;
import dev.statewire.server.jwt.TokenReaders;
import dev.statewire.transport.WebReaders;
import dev.statewire.transport.udp.netcode.UdpReaders;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Each parser of a client's bytes, in groups. The first byte of an input picks a group's reader. */
public enum Readers {
    UDP(UdpReaders::all, 150_000, 1),
    WEB(WebReaders::all, 30_000, 1),
    REQUESTS(RequestReaders::all, 30_000, 1),
    TOKENS(TokenReaders::all, 5000, 4),
    ROOMS(RoomReaders::all, 2000, 32);

    /** Names the group that Jazzer is to run. */
    static final String PROPERTY = "statewire.fuzzed";

    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    final int runs;

    /** Far above what an input of this size needs, and far below what a length read from it could ask for. */
    private final long maxAllocatedBytes;

    @SuppressWarnings("ImmutableEnumChecker")
    private final Supplier<List<Reader>> readers;

    Readers(Supplier<List<Reader>> readers, int runs, long maxAllocatedMib) {
        this.readers = new Lazy<>(readers);
        this.runs = runs;
        this.maxAllocatedBytes = maxAllocatedMib << 20;
    }

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        valueOf(System.getProperty(PROPERTY)).read(input);
    }

    List<byte[]> samples() {
        return IntStream.range(0, readers.get().size())
                .mapToObj(place -> {
                    byte[] sample = readers.get().get(place).sample();
                    return ByteBuffer.allocate(1 + sample.length)
                            .put((byte) place)
                            .put(sample)
                            .array();
                })
                .toList();
    }

    void read(byte[] input) throws Exception {
        // Loading a class allocates too, so an input is to blame only if it does it again.
        if (input.length > 0 && allocatedBy(input) > maxAllocatedBytes && allocatedBy(input) > maxAllocatedBytes) {
            throw new AssertionError(
                    "too much was allocated for " + HexFormat.of().formatHex(input));
        }
    }

    private long allocatedBy(byte[] input) throws Exception {
        Reader reader = readers.get().get(Math.floorMod(input[0], readers.get().size()));
        long before = THREADS.getCurrentThreadAllocatedBytes();
        reader.read().accept(Arrays.copyOfRange(input, 1, input.length));
        return THREADS.getCurrentThreadAllocatedBytes() - before;
    }
}
