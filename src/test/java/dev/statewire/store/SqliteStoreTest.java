package dev.statewire.store;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.LogLines;
import dev.statewire.endpoint.Address;
import dev.statewire.internal.Sha256;
import dev.statewire.store.RoomStore.Here;
import dev.statewire.store.RoomStore.Lease;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SqliteStoreTest extends StoreContract {
    @TempDir
    Path directory;

    @Override
    protected RoomStore newStore() {
        return LocalStore.in(directory, Duration.ofDays(7));
    }

    /** As release 0.1.0 left it, with no server running. */
    private Path fileOf(Address address, String body) throws IOException {
        String hash = Sha256.hex(address.path().getBytes(US_ASCII)).substring(0, 32);
        return Files.write(
                directory.resolve(address.endpoint() + "-" + hash + ".room"),
                new Checkpoint(address, 1, 1, false, false, body.getBytes(UTF_8)).toBytes());
    }

    private static byte[] withCommits(long... numbers) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        all.writeBytes(checkpoint(1, "a body"));
        Arrays.stream(numbers).forEach(number -> all.writeBytes(new Commit(number, new byte[5]).toBytes()));
        return all.toByteArray();
    }

    @Test
    void everyChangedByteEveryCutAndAMissingCommitAreNoticed() {
        byte[] whole = withCommits(2);
        for (int i = 0; i < whole.length; i++) {
            byte[] changed = whole.clone();
            changed[i] ^= 0x10;
            byte[] cut = Arrays.copyOf(whole, i == withCommits().length ? 0 : i);
            assertThatThrownBy(() -> StoredRoom.read(changed)).isInstanceOf(IOException.class);
            assertThatThrownBy(() -> StoredRoom.read(cut)).isInstanceOf(IOException.class);
        }
        assertThatThrownBy(() -> StoredRoom.read(withCommits(2, 4))).hasMessage("it lacks commit 3");
    }

    @ParameterizedTest
    @CsvSource({"0, it has format 4", "2, it is not a checkpoint", "70, its checksum does not match"})
    void aDamagedFileIsReportedAndSetAsideWhole(int at, String why) throws IOException {
        stop(store);
        Path file = fileOf(ROOM, "x".repeat(40));
        byte[] bytes = Files.readAllBytes(file);
        bytes[at]++;
        Files.write(file, bytes);

        try (LogLines log = new LogLines()) {
            assertThat(claim(start(), ROOM).stored()).isNull();
            Path aside = directory.resolve("set-aside").resolve(file.getFileName() + ".1");
            assertThat(aside).hasBinaryContent(bytes);
            assertThat(log.lines).singleElement().asString().contains(why, aside.toString());
        }
    }

    @Test
    void filesAreTakenOverOnceEvenIfAStartDiesBeforeItHasRemovedThem() throws IOException {
        stop(store);
        Address other = new Address("game", "other");
        fileOf(ROOM, "taken");
        stop(start());
        List<Path> files = List.of(fileOf(ROOM, "taken"), fileOf(other, "not yet"));

        RoomStore next = start();

        assertThat(due).containsExactlyInAnyOrder(ROOM, other);
        assertThat(contents(claim(next, ROOM))).containsExactly("taken");
        assertThat(contents(claim(next, other))).containsExactly("not yet");
        assertThat(files).noneMatch(Files::exists);
        assertThat(directory.resolve("set-aside")).doesNotExist();
    }

    @Test
    void aRoomThatWasSetAsideComesBackWithItsCommitsAndSetsAsideWhatTookItsPlace() throws IOException {
        Lease lease = claim(store, ROOM).lease();
        save(store, lease, 1, "first").join();
        append(store, lease, 2, "more").join();
        String aside = store.setAside(lease).join();
        save(store, claim(store, ROOM).lease(), 7, "second").join();
        stop(store);
        Files.move(
                Path.of(aside),
                directory.resolve(Path.of(aside).getFileName().toString().replaceFirst("\\.1$", "")));

        try (LogLines log = new LogLines()) {
            assertThat(contents(claim(start(), ROOM))).containsExactly("first", "more");
            assertThat(log.lines)
                    .anyMatch(line -> line.contains("both in a file and in the database") && line.contains(aside));
        }
        assertThat(Path.of(aside)).hasBinaryContent(checkpoint(7, "second"));
    }

    @ParameterizedTest
    @CsvSource({"6, true", "8, false"})
    void aRoomThatNobodyServesIsKeptForAWhile(int days, boolean kept) throws IOException {
        stop(store);
        Address retired = new Address("retired", "r");
        Files.setLastModifiedTime(
                fileOf(retired, "x"), FileTime.from(Instant.now().minus(Duration.ofDays(days))));

        assertThat(start().claim(retired, false, true).join() instanceof Here).isEqualTo(kept);
        assertThat(due).isEmpty();
    }

    @Test
    void aSleepingRoomOutlastsADeployThatLacksItsEndpoint() throws IOException {
        stop(store);
        Address retired = new Address("retired", "r");
        SqliteStorage storage = new SqliteStorage(directory, Duration.ofDays(7));
        storage.open(Set.of("retired"), 0);
        storage.write(List.of(
                new RoomStorage.Save(retired, 1, checkpoint(1, "x"), 0),
                new RoomStorage.Sleep(retired, Long.MAX_VALUE)));
        storage.close();

        assertThat(start().claim(retired, false, true).join()).isInstanceOf(Here.class);
    }

    @Test
    void theFileDoesNotGrowWithARoomsAge() throws IOException {
        Lease lease = claim(store, ROOM).lease();
        for (int number = 1; number <= 300; number++) {
            (number % 10 == 1 ? save(store, lease, number, "x") : append(store, lease, number, "y".repeat(50_000)))
                    .join();
        }
        stop(store);

        assertThat(Files.size(directory.resolve("rooms.db"))).isLessThan(2 * 10 * 50_000);
    }

    @ParameterizedTest
    @ValueSource(longs = {1 << 24, 1L << 32, 1L << 62})
    void commitsKeepTheirOrderAndTheirRoomWhereTheSlotsWrap(long wrap) {
        List<Address> rooms = List.of(new Address("game", "before"), ROOM, new Address("game", "after"));
        List<Lease> leases =
                rooms.stream().map(room -> claim(store, room).lease()).toList();
        for (Lease lease : leases) {
            save(store, lease, wrap - 3, "start").join();
            for (int offset = -2; offset <= 1; offset++) {
                append(store, lease, wrap + offset, lease.address().room() + offset)
                        .join();
            }
        }
        save(store, leases.get(1), wrap - 2, "folded").join();
        stop(store);

        RoomStore next = start();
        Here middle = claim(next, ROOM);
        assertThat(contents(middle)).containsExactly("folded", ROOM.room() + -1, ROOM.room() + 0, ROOM.room() + 1);
        next.delete(middle.lease()).join();
        assertThat(contents(claim(next, rooms.get(0))))
                .containsExactly("start", "before-2", "before-1", "before0", "before1");
        assertThat(contents(claim(next, rooms.get(2))))
                .containsExactly("start", "after-2", "after-1", "after0", "after1");
    }

    @Test
    void aCommitWithNoCheckpointBeforeItIsRefused() {
        Lease lease = claim(store, ROOM).lease();

        assertThatThrownBy(() -> append(store, lease, 1, "x").join()).hasMessageContaining("has no checkpoint");
    }

    @Test
    void aNewerDatabaseAndAFileThatIsNoneAreRefusedAndLeftWhole() throws IOException {
        stop(store);
        Path file = directory.resolve("rooms.db");
        try (Sqlite database = new Sqlite(file)) {
            database.execute("PRAGMA user_version = 4");
        }
        assertThatThrownBy(this::start).hasMessageContaining("rooms.db has format 4, and this Statewire reads 3");

        Files.writeString(file, "x".repeat(5000));
        assertThatThrownBy(this::start).hasMessageContaining("rooms.db").hasMessageContaining("not a database");
        assertThat(file).hasContent("x".repeat(5000));
    }

    @Test
    void itIsInWalModeAndFullySyncedWhateverItsPath() throws IOException {
        Path odd = Files.createDirectory(directory.resolve("a b?c=d#e%20"));
        try (Sqlite database = new Sqlite(odd.resolve("rooms.db"))) {
            assertThat(database.query(row -> row.getString(1), "PRAGMA journal_mode"))
                    .containsExactly("wal");
            assertThat(database.query(row -> row.getInt(1), "PRAGMA synchronous"))
                    .containsExactly(2);
        }
        assertThat(odd.resolve("rooms.db")).exists();
    }

    @Test
    void aSecondServerIsRefusedTheDirectory() {
        assertThatThrownBy(this::start).hasMessageContaining("in use by another Statewire server");
    }
}
