package dev.statewire.room;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.internal.Sha256;
import dev.statewire.replication.LastState;
import dev.statewire.replication.Publisher;
import dev.statewire.replication.SentVersions;
import dev.statewire.transport.internal.Alarm;
import dev.statewire.world.Entity;
import dev.statewire.world.Player;
import dev.statewire.world.World;
import dev.statewire.world.Worlds;
import dev.statewire.world.internal.Store;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A room's world, and when its changes become a version that clients get. */
final class RoomWorld<U, D> {
    /** A room with no tick publishes after each batch of work, but no more often than a screen can show. */
    private static final long MIN_GAP_NS = 15_000_000;

    private static final int ID_BYTES = 9;

    /** So many who have left can come back as new members, and still get only what has changed. */
    private static final int MAX_DEPARTED = 64;

    final Store store;
    final World world;

    /** Null when clients follow no world. */
    final @Nullable Publisher publisher;

    /** Lasts as long as the world, through checkpoints. */
    String id;

    /** How many snapshots it keeps when set-up has ended. */
    int usualHistory;

    private final RoomHost<U, D> host;
    private final Alarm alarm;

    /** Versions mean something within this run of the room only. */
    private final String run;

    private final Map<String, SentVersions> departed = new LinkedHashMap<>(0);

    /** What all get at a close, whatever the first one's leave changes; null until then. */
    private @Nullable LastState atClose;

    private long nextCommitNs = Long.MIN_VALUE;

    /** Whether the next flush publishes, whatever the time. */
    private boolean due;

    RoomWorld(RoomHost<U, D> host) {
        this.host = host;
        boolean replicated = !host.served.endpoint().components().isEmpty();
        this.store = new Store(host.served.schema(), replicated, this::changed);
        this.world = Worlds.over(store, host.shared.random());
        Worlds.attach(world, this::members, host.report);
        this.publisher = replicated ? new Publisher(store, host.served.schema()) : null;
        this.id = this.run = host.shared.randomText(ID_BYTES);
        this.alarm = new Alarm(host.loop, this::publishSoon);
    }

    private void changed() {
        if (host.timers.tickRate() == 0) {
            alarm.ringBy(Math.max(nextCommitNs, host.loop.nowNs()));
        }
    }

    /** Has the next flush publish. That comes between inputs, so no client sees half of a handler's work. */
    void publishSoon() {
        if (publisher != null) {
            due = true;
            host.flusher.soon();
        }
    }

    /** The first step of each flush. */
    void publish(long nowNs) {
        if (due && publisher != null) {
            due = false;
            if (publisher.commit()) {
                nextCommitNs = nowNs + MIN_GAP_NS;
                host.seats.all().forEach(Seat::onFlushNeeded);
            }
        }
    }

    /**
     * For a member who is being sent away; null when clients follow no world.
     *
     * @param ahead whether it has the changes that are not yet published
     */
    @Nullable
    LastState lastState(boolean ahead) {
        if (publisher == null || atClose != null) {
            return atClose;
        }
        LastState last = new LastState(publisher, store);
        if (ahead) {
            last.capture();
        }
        return last;
    }

    SentVersions sentTo(Member<?, ?> member) {
        if (member.sent == null) {
            member.sent = Objects.requireNonNullElseGet(departed.remove(member.id()), SentVersions::new);
        }
        return member.sent;
    }

    void departed(Member<U, D> member) {
        if (member.sent != null) {
            departed.put(member.id(), member.sent);
            if (departed.size() > MAX_DEPARTED) {
                departed.remove(departed.keySet().iterator().next());
            }
        }
    }

    private Map<Long, String> members() {
        Map<Long, String> byEntity = new HashMap<>();
        for (Seat<U, D> seat : host.seats.all()) {
            if (seat.member.entity != null) {
                byEntity.put(seat.member.entity.id(), seat.member.id());
            }
        }
        return byEntity;
    }

    long versionOfAllEntities() {
        if (store.hasRevealed()) {
            publishSoon();
        }
        return publisher == null ? 0 : publisher.versionOfAllEntities();
    }

    /** Names what one member sees in this run. */
    String view(String member) {
        return Sha256.hex((run + " " + member).getBytes(UTF_8)).substring(0, 16);
    }

    Entity entityOf(Member<U, D> member) {
        if (member.entity == null) {
            member.entity = world.spawn(player(member));
            store.transactions.keep(Objects.requireNonNull(store.row(member.entity.id())));
        }
        return member.entity;
    }

    /** Brings the member's entity in line with its presence. It is made here if clients are to see it. */
    void refresh(Member<U, D> member) {
        if (member.entity != null ? world.exists(member.entity) : publisher != null) {
            world.set(entityOf(member), player(member));
        }
    }

    void forget(Member<U, D> member) {
        if (member.entity != null) {
            world.despawn(member.entity);
        }
    }

    private static Player player(Member<?, ?> member) {
        return new Player(member.id(), member.name(), member.connected);
    }

    void stop() {
        atClose = lastState(true);
        alarm.cancel();
    }
}
