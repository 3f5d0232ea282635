package dev.statewire.store;

import dev.statewire.endpoint.Address;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Rooms in a map, which can outlive its servers. */
public final class MemoryStorage implements RoomStorage {
    /** One room, with its commits by their numbers. */
    public record Room(
            long number,
            byte[] checkpoint,
            NavigableMap<Long, byte[]> commits,
            long wakeAtMs,
            Map<String, Long> charges) {
        /** As a {@link StoredRoom}. */
        public byte[] toBytes() {
            ByteArrayOutputStream all = new ByteArrayOutputStream();
            all.writeBytes(checkpoint);
            commits.values().forEach(all::writeBytes);
            return all.toByteArray();
        }
    }

    private final Map<Address, Room> rooms;
    private final AtomicReference<@Nullable String> secret;
    private final BooleanSupplier failing;
    private final MemorySleepIndex sleeping = new MemorySleepIndex();

    /** @param failing makes each read and write fail while it holds */
    public MemoryStorage(Map<Address, Room> rooms, AtomicReference<@Nullable String> secret, BooleanSupplier failing) {
        this.rooms = rooms;
        this.secret = secret;
        this.failing = failing;
    }

    private Map<Address, Room> disk() throws IOException {
        if (failing.getAsBoolean()) {
            throw new IOException("the disk failed");
        }
        return rooms;
    }

    /** It deletes nothing, since no map lasts until its rooms are abandoned. */
    @Override
    public void open(Set<String> endpoints, long nowMs) {
        sleeping.clear();
        rooms.forEach((address, room) -> sleeping.set(address, room.wakeAtMs()));
    }

    @Override
    public void close() {}

    @Override
    public Optional<Entry> read(Address address) throws IOException {
        return Optional.ofNullable(disk().get(address))
                .map(room -> new Entry(room.toBytes(), room.wakeAtMs(), Map.copyOf(room.charges())));
    }

    @Override
    public RoomStore.Usage usage(String identity) throws IOException {
        long charged = disk().values().stream()
                .mapToLong(room -> room.charges().getOrDefault(identity, 0L))
                .sum();
        return new RoomStore.Usage(
                charged,
                rooms.values().stream()
                        .mapToLong(room -> room.checkpoint().length)
                        .sum(),
                Long.MAX_VALUE);
    }

    @Override
    public String secret(String offered) throws IOException {
        disk();
        return Objects.requireNonNullElse(secret.compareAndExchange(null, offered), offered);
    }

    @Override
    public void write(List<Write> batch) throws IOException {
        Map<Address, Room> disk = disk();
        for (Write write : batch) {
            Room written = disk.compute(write.address(), (same, room) -> apply(write, room));
            sleeping.set(write.address(), written == null ? AWAKE : written.wakeAtMs());
        }
    }

    private static @Nullable Room apply(Write write, @Nullable Room room) {
        if (write instanceof Save save && (room == null || room.number() <= save.number())) {
            NavigableMap<Long, byte[]> later =
                    new TreeMap<>(room == null ? Map.of() : room.commits().tailMap(save.number(), false));
            return new Room(
                    save.number(), save.checkpoint(), later, AWAKE, room == null ? new TreeMap<>() : room.charges());
        } else if (room == null || write instanceof Delete) {
            return null;
        } else if (write instanceof Append append) {
            room.commits().put(append.number(), append.commit());
        } else if (write instanceof Charge charge) {
            room.charges().putAll(charge.byIdentity());
            room.charges().values().removeIf(bytes -> bytes == 0);
        }
        return write instanceof Sleep sleep
                ? new Room(room.number(), room.checkpoint(), room.commits(), sleep.wakeAtMs(), room.charges())
                : room;
    }

    @Override
    public String setAside(Address address) throws IOException {
        write(List.of(new Delete(address)));
        return "nothing, in a simulation";
    }

    @Override
    public List<Address> waking(String endpoint, long fromMs, long toMs, int limit) {
        return byWakeTime(endpoint, fromMs)
                .takeWhile(room -> room.getValue().wakeAtMs() <= toMs)
                .limit(limit)
                .map(Map.Entry::getKey)
                .toList();
    }

    @Override
    public OptionalLong nextWakeMs(String endpoint, long afterMs) {
        return byWakeTime(endpoint, afterMs + 1)
                .mapToLong(room -> room.getValue().wakeAtMs())
                .findFirst();
    }

    @Override
    public SleepIndex sleepIndex() throws IOException {
        disk();
        return sleeping;
    }

    private Stream<Map.Entry<Address, Room>> byWakeTime(String endpoint, long fromMs) {
        return rooms.entrySet().stream()
                .filter(room -> room.getKey().endpoint().equals(endpoint)
                        && room.getValue().wakeAtMs() >= fromMs)
                .sorted(Comparator.comparingLong(room -> room.getValue().wakeAtMs()));
    }
}
