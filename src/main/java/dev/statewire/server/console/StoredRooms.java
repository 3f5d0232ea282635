package dev.statewire.server.console;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.internal.Text;
import dev.statewire.room.RoomServer;
import dev.statewire.room.quota.Quota;
import dev.statewire.store.RoomStore;
import dev.statewire.store.Sleepers.Position;
import dev.statewire.store.Sleepers.Sleeper;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Counts and lists the rooms that sleep, on all nodes. What one request costs does not depend on how many there are. */
@Singleton
final class StoredRooms {
    /** An endpoint with more is counted as having one more than this. */
    static final int MAX_COUNT = 10_000;

    /** How many rooms one request tries against its filter. */
    static final int MAX_SEARCHED = 5_000;

    /** The store is asked for so many at once, and can write in between. */
    private static final int BATCH = 500;

    /** @param sleeping by endpoint */
    record Summary(Load.Usage storage, Map<String, Integer> sleeping) {}

    /** @param wakeAt for an alarm, or to be closed; in ISO 8601 */
    record Asleep(String endpoint, @Nullable String name, String wakeAt) {
        Asleep(Address address, long wakeAtMs) {
            this(
                    address.endpoint(),
                    address.room(),
                    Instant.ofEpochMilli(wakeAtMs).toString());
        }
    }

    /** @param next where the next page begins; null after the last. A page of a search can be empty, and have one. */
    record Page(List<Asleep> rooms, @Nullable String next) {}

    /** Where a listing goes on. */
    private record Cursor(String endpoint, Position position) {
        private static final Pattern TEXT = Pattern.compile("([\\w.-]+):([1-9]\\d{0,14}):(\\d{1,18})");

        static Cursor parse(String text) {
            Matcher parts = TEXT.matcher(text);
            if (!parts.matches()) {
                throw new IllegalArgumentException("after must be a page's next, not " + Text.quoted(text));
            }
            return new Cursor(
                    parts.group(1), new Position(Long.parseLong(parts.group(2)), Long.parseLong(parts.group(3))));
        }

        String text() {
            return endpoint + ":" + position.wakeAtMs() + ":" + position.tie();
        }
    }

    private final RoomServer server;
    private final RoomStore store;

    /** Sorted. */
    private final List<String> endpoints;

    StoredRooms(RoomServer server) {
        this.server = server;
        this.store = server.inspection().store();
        this.endpoints =
                server.endpoints().stream().map(Endpoint::name).sorted().toList();
    }

    CompletableFuture<Summary> summary() {
        Map<String, Integer> counts = new TreeMap<>();
        CompletableFuture<?> counted = CompletableFuture.allOf();
        for (String endpoint : endpoints) {
            counted = counted.thenCombine(
                    store.sleepers().count(endpoint, MAX_COUNT + 1), (earlier, count) -> counts.put(endpoint, count));
        }
        return counted.thenCombine(store.usage(""), (all, usage) -> new Summary(storage(usage), counts));
    }

    private Load.Usage storage(RoomStore.Usage usage) {
        return new Load.Usage(
                Quota.STORAGE.setting(),
                usage.usedBytes(),
                Math.min(usage.capacityBytes(), server.inspection().limits().storageBytes()),
                server.quotas().refusals().count(Quota.STORAGE));
    }

    /** A page with that room, or an empty one. */
    CompletableFuture<Page> find(Address address) {
        return store.sleepers()
                .wakeAtMs(address)
                .thenApply(wakeAtMs -> new Page(
                        wakeAtMs.stream()
                                .mapToObj(atMs -> new Asleep(address, atMs))
                                .toList(),
                        null));
    }

    /**
     * By endpoint, and then by when they wake. Rooms whose whole name or address is the filter come first, wherever they stand.
     *
     * @param endpoint empty for all
     * @param filter part of an address, in any case
     * @param after empty for the first page
     */
    CompletableFuture<Page> page(String endpoint, String filter, String after, int limit) {
        if (!endpoint.isEmpty() && !endpoints.contains(endpoint)) {
            throw new NoSuchElementException("there is no endpoint " + Text.quoted(endpoint));
        }
        Search search = new Search(endpoint.isEmpty() ? endpoints : List.of(endpoint), filter, limit);
        return after.isEmpty()
                ? search.addNamed().thenCompose(added -> search.from(new Cursor("", Position.START)))
                : search.from(Cursor.parse(after));
    }

    /** The making of one page. Its steps follow each other, on any thread. */
    private final class Search {
        private final List<String> within;
        private final String lowerFilter;
        private final List<Address> named;
        private final int limit;
        private final List<Asleep> found = new ArrayList<>();
        private int searched;

        Search(List<String> within, String filter, int limit) {
            this.within = within;
            this.lowerFilter = filter.toLowerCase(Locale.ROOT);
            this.named = named(within, filter);
            this.limit = limit;
        }

        private static List<Address> named(List<String> endpoints, String filter) {
            String name = filter.substring(filter.indexOf('/') + 1);
            try {
                return endpoints.stream()
                        .map(endpoint -> new Address(endpoint, name))
                        .filter(room -> name.equals(filter) || room.toString().equals(filter))
                        .toList();
            } catch (IllegalArgumentException noRoomsName) {
                return List.of();
            }
        }

        CompletableFuture<?> addNamed() {
            CompletableFuture<?> added = CompletableFuture.allOf();
            for (Address room : named) {
                added = added.thenCombine(find(room), (earlier, page) -> found.addAll(page.rooms()));
            }
            return added;
        }

        /** Goes on at the cursor, or at the next endpoint if that names none of these. */
        CompletableFuture<Page> from(Cursor cursor) {
            if (!within.contains(cursor.endpoint())) {
                return past(cursor.endpoint());
            } else if (searched >= MAX_SEARCHED) {
                return completedFuture(new Page(found, cursor.text()));
            }
            // One more than fits, to learn whether there is a next page.
            int asked = lowerFilter.isEmpty() ? limit - found.size() + 1 : Math.min(BATCH, MAX_SEARCHED - searched);
            return store.sleepers()
                    .after(cursor.endpoint(), cursor.position(), asked)
                    .thenCompose(batch -> take(batch, cursor, batch.size() < asked));
        }

        private CompletableFuture<Page> past(String endpoint) {
            return within.stream()
                    .filter(next -> next.compareTo(endpoint) > 0)
                    .findFirst()
                    .map(next -> from(new Cursor(next, Position.START)))
                    .orElseGet(() -> completedFuture(new Page(found, null)));
        }

        private CompletableFuture<Page> take(List<Sleeper> batch, Cursor start, boolean isLast) {
            Cursor passed = start;
            for (Sleeper room : batch) {
                if (matches(room.address())) {
                    if (found.size() >= limit) {
                        return completedFuture(new Page(found, passed.text()));
                    }
                    found.add(new Asleep(room.address(), room.position().wakeAtMs()));
                }
                searched++;
                passed = new Cursor(start.endpoint(), room.position());
            }
            return isLast ? past(start.endpoint()) : from(passed);
        }

        private boolean matches(Address room) {
            return room.toString().toLowerCase(Locale.ROOT).contains(lowerFilter) && !named.contains(room);
        }
    }
}
