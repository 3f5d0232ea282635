package dev.statewire.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.LogLines;
import dev.statewire.endpoint.Address;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileStoreTest extends StoreContract {
    @TempDir
    Path directory;

    @Override
    protected RoomStore newStore() {
        return LocalStore.in(directory, Duration.ofDays(7));
    }

    private Path saved(Address address) throws IOException {
        store.save(claim(store, address).lease(), new Checkpoint(address, 1, false, false, new byte[40]).toBytes(), 0)
                .join();
        stop(store);
        try (Stream<Path> files = Files.list(directory)) {
            return files.filter(file -> file.toString().endsWith(".room"))
                    .findFirst()
                    .orElseThrow();
        }
    }

    @Test
    void everyChangedByteAndEveryCutIsNoticed() {
        byte[] whole = checkpoint("a body");
        for (int i = 0; i < whole.length; i++) {
            byte[] changed = whole.clone();
            changed[i] ^= 0x10;
            byte[] cut = Arrays.copyOf(whole, i);
            assertThatThrownBy(() -> Checkpoint.read(changed)).isInstanceOf(IOException.class);
            assertThatThrownBy(() -> Checkpoint.read(cut)).isInstanceOf(IOException.class);
        }
    }

    @ParameterizedTest
    @CsvSource({"0, it has format 3", "2, it is not a checkpoint", "70, its checksum does not match"})
    void aDamagedFileIsReportedAndSetAsideWhole(int at, String why) throws IOException {
        Path file = saved(ROOM);
        byte[] bytes = Files.readAllBytes(file);
        bytes[at]++;
        Files.write(file, bytes);
        try (LogLines log = new LogLines()) {
            assertThat(claim(start(), ROOM).checkpoint()).isNull();
            Path aside = directory.resolve("set-aside").resolve(file.getFileName() + ".1");
            assertThat(aside).hasBinaryContent(bytes);
            assertThat(log.lines).singleElement().asString().contains(why, aside.toString());
        }
    }

    @ParameterizedTest
    @CsvSource({"6, true", "8, false"})
    void aRoomThatNobodyServesIsKeptForAWhile(int days, boolean kept) throws IOException {
        Path file = saved(new Address("retired", "r"));
        Files.setLastModifiedTime(file, FileTime.from(Instant.now().minus(Duration.ofDays(days))));
        start();
        assertThat(Files.exists(file)).isEqualTo(kept);
        assertThat(due).isEmpty();
    }

    @Test
    void aSecondServerIsRefusedTheDirectory() {
        assertThatThrownBy(this::start).hasMessageContaining("in use by another Statewire server");
    }
}
