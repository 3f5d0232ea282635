package dev.statewire.server.console;

import static dev.statewire.server.console.StoredRooms.MAX_COUNT;
import static dev.statewire.server.console.StoredRooms.MAX_SEARCHED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.room.Authenticator;
import dev.statewire.room.RoomServer;
import dev.statewire.room.RoomType;
import dev.statewire.server.console.StoredRooms.Asleep;
import dev.statewire.server.console.StoredRooms.Page;
import dev.statewire.store.LocalStore;
import dev.statewire.store.MemoryStorage;
import dev.statewire.testkit.Simulation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoredRoomsTest {
    private final Simulation sim = new Simulation(1);
    private final Map<Address, MemoryStorage.Room> disk = new LinkedHashMap<>();
    private final long tomorrowMs = sim.instant().plus(Duration.ofDays(1)).toEpochMilli();
    private StoredRooms stored;

    /** Three wake in each millisecond. Their bytes are no room's, so one that was woken would be set aside. */
    private void putToSleep(String endpoint, int count) {
        IntStream.range(0, count)
                .forEach(at -> disk.put(
                        new Address(endpoint, "Room " + at),
                        new MemoryStorage.Room(1, new byte[10], new TreeMap<>(), tomorrowMs + at / 3, Map.of())));
    }

    private void start() {
        MemoryStorage storage = new MemoryStorage(disk, new AtomicReference<>(), () -> false);
        RoomServer.Builder server = RoomServer.builder(Authenticator.none())
                .loops(sim::loop)
                .clock(sim::instant)
                .store(new LocalStore(storage, sim.loop(), sim.loop(), sim::instant));
        Stream.of("c", "b", "a")
                .forEach(name ->
                        server.room(RoomType.of(Endpoint.of(name, NoMessages.class, NoMessages.class), room -> {})));
        stored = new StoredRooms(server.build().start());
    }

    /** Each as its addresses. */
    private List<List<String>> pages(String endpoint, String filter, int limit) {
        List<List<String>> pages = new ArrayList<>();
        for (String after = ""; after != null; ) {
            Page page = sim.await("a page", stored.page(endpoint, filter, after, limit));
            pages.add(page.rooms().stream()
                    .map(room -> room.endpoint() + "/" + room.name())
                    .toList());
            after = page.next();
        }
        return pages;
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 4, 7, 12, 13})
    void pagesOfAnySizeHaveEachRoomOnceAndTheLastIsNotEmpty(int limit) {
        putToSleep("a", 7);
        putToSleep("c", 5);
        List<String> all = disk.keySet().stream().map(Address::toString).toList();
        start();

        List<List<String>> pages = pages("", "", limit);

        assertThat(pages.stream().flatMap(List::stream)).containsExactlyElementsOf(all);
        assertThat(pages).hasSize((all.size() + limit - 1) / limit);
        assertThat(disk).hasSameSizeAs(all);
    }

    @Test
    void oneRequestSearchesOnlySoManyRoomsAndTheNextGoesOn() {
        putToSleep("a", MAX_SEARCHED + 1000);
        putToSleep("b", MAX_SEARCHED + 1000);
        start();

        assertThat(pages("", "room 5999", 25))
                .containsExactly(List.of(), List.of("a/Room 5999"), List.of("b/Room 5999"));
        assertThat(pages("b", "room 5999", 25)).containsExactly(List.of(), List.of("b/Room 5999"));
    }

    @Test
    void aWholeNameOrAddressIsFoundAtOnceAndOnce() {
        putToSleep("a", MAX_SEARCHED + 1);
        putToSleep("b", 22);
        start();

        assertThat(pages("", "Room 5000", 25)).containsExactly(List.of("a/Room 5000"), List.of());
        assertThat(pages("b", "b/Room 2", 2)).containsExactly(List.of("b/Room 2", "b/Room 20"), List.of("b/Room 21"));
        assertThat(sim.await("the room", stored.find(new Address("b", "Room 0")))
                        .rooms())
                .containsExactly(new Asleep(new Address("b", "Room 0"), tomorrowMs));
        assertThat(sim.await("no room", stored.find(new Address("c", "Room 0"))).rooms())
                .isEmpty();
    }

    @Test
    void roomsAreCountedUpToALimit() {
        putToSleep("a", MAX_COUNT + 50);
        putToSleep("b", 2);
        start();

        assertThat(sim.await("the summary", stored.summary()).sleeping())
                .isEqualTo(Map.of("a", MAX_COUNT + 1, "b", 2, "c", 0));
    }

    @Test
    void aWrongEndpointOrCursorIsNamed() {
        start();

        assertThatThrownBy(() -> stored.page("d", "", "", 25))
                .isInstanceOf(NoSuchElementException.class)
                .hasMessage("there is no endpoint \"d\"");
        assertThatThrownBy(() -> stored.page("", "", "a:0:0", 25))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessage("after must be a page's next, not \"a:0:0\"");
    }
}
