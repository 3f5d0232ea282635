package dev.statewire.lobby;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.lobby.LobbyProtocol.Changed;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The first rows of one query, kept up as rows change. It holds some beyond its limit, so that all rows are seldom looked
 * through again.
 */
final class View {
    final String id;
    final Query query;
    private final Comparator<Row> order;
    private final Collection<Row> all;
    private final int capacity;
    private final List<Row> window = new ArrayList<>();
    /** Whether every row that matches is in it. */
    private boolean complete;

    /** @param all a live view, which has each change before this hears of it */
    View(String id, Query query, Collection<Row> all) {
        this.id = id;
        this.query = query;
        this.order = query.order();
        this.all = all;
        this.capacity = 2 * query.limit() + 16;
        refill();
    }

    private void refill() {
        window.clear();
        complete = true;
        all.forEach(this::offer);
    }

    /** Gives its place, or a negative number if it has none. */
    private int offer(@Nullable Row row) {
        if (row == null || !query.matches(row)) {
            return -1;
        } else if (!complete && (window.isEmpty() || order.compare(row, window.get(window.size() - 1)) > 0)) {
            return -1;
        }
        int place = -1 - placeOf(row);
        window.add(place, row);
        if (window.size() > capacity) {
            window.remove(capacity);
            complete = false;
        }
        return place;
    }

    private int placeOf(@Nullable Row row) {
        return row == null || !query.matches(row) ? -1 : Collections.binarySearch(window, row, order);
    }

    List<Listing<JsonNode>> rows() {
        return window.stream().limit(query.limit()).map(Row::listing).toList();
    }

    /**
     * Gives what a client must do, which has one row at most; null if that is nothing.
     *
     * @param before null for a new room
     * @param now null for one that has gone
     */
    @Nullable
    Changed change(@Nullable Row before, @Nullable Row now) {
        int limit = query.limit();
        int from = placeOf(before);
        String gone = null;
        if (from >= 0) {
            String room = window.remove(from).listing().room();
            gone = from < limit ? room : null;
        }
        int to = offer(now);
        if (!complete && window.size() < limit) {
            refill();
            to = placeOf(now);
        }
        if (to >= 0 && to < limit) {
            return new Changed(id, gone, to, window.get(to).listing());
        }
        return gone == null
                ? null
                : new Changed(
                        id,
                        gone,
                        limit - 1,
                        window.size() < limit ? null : window.get(limit - 1).listing());
    }
}
