package dev.statewire.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.matchmaking.Entrant;
import dev.statewire.matchmaking.Format;
import dev.statewire.matchmaking.Lineup;
import dev.statewire.matchmaking.Matchmaker;
import dev.statewire.matchmaking.Party;
import dev.statewire.matchmaking.Rule;
import dev.statewire.room.Companion;
import dev.statewire.room.Identity;
import dev.statewire.room.Limits;
import dev.statewire.room.Room;
import dev.statewire.room.RoomServer;
import dev.statewire.room.RoomType;
import dev.statewire.store.LocalStore;
import dev.statewire.store.MemoryStorage;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.internal.VirtualLoop;
import dev.statewire.transport.memory.MemoryTransport;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.ObjDoubleConsumer;

/** A server that saves to memory, on one thread with a virtual clock, and a link in its queue for each ticket. */
final class RealQueue implements RoomType<NoMessages, NoMessages> {
    private static final long SECOND_NS = 1_000_000_000;
    private static final Address QUEUE = new Address("game.queue", "main");

    private final VirtualLoop loop = new VirtualLoop();
    private final MemoryTransport transport = new MemoryTransport();
    private final Format format;
    private final List<Party> players;
    /** Until this is set, the queue only fills. */
    private boolean matching;

    private int waiting;
    private int told;
    private int proposed;
    /** When the round that matches them began and ended. */
    private double roundFromMs;

    private double roundToMs;

    /** @param players each alone */
    RealQueue(Format format, List<Party> players) {
        this.format = format;
        this.players = players;
    }

    @Override
    public Endpoint<NoMessages, NoMessages> endpoint() {
        return Endpoint.of("game", NoMessages.class, NoMessages.class);
    }

    @Override
    public void setUp(Room<NoMessages, NoMessages> room) {
        // Nobody joins.
    }

    @Override
    public List<Companion<?, ?>> companions() {
        Rule rule = (given, all) -> {
            List<Lineup> lineups = matching ? Rule.byRating().match(given, all) : List.of();
            proposed += lineups.size() * given.players();
            return lineups;
        };
        return List.of(timed(Matchmaker.of(this, format).withRule(rule)));
    }

    /** Its own tick handlers run just before and just after the queue's. */
    private <U, D> Companion<U, D> timed(Companion<U, D> queue) {
        return new Companion<>() {
            @Override
            public Endpoint<U, D> endpoint() {
                return queue.endpoint();
            }

            @Override
            public void attach(Room<?, ?> served) {
                queue.attach(served);
            }

            @Override
            public void setUp(Room<U, D> room) {
                room.onTick(4, tick -> roundFromMs = proposed == 0 ? QueueBenchmark.cpuMs() : roundFromMs);
                queue.setUp(room);
                room.onTick(4, tick -> roundToMs = proposed > 0 && roundToMs == 0 ? QueueBenchmark.cpuMs() : roundToMs);
            }
        };
    }

    void measure(ObjDoubleConsumer<String> report) {
        InstantSource clock = () -> Instant.EPOCH.plusNanos(loop.nowNs());
        Limits limits = new Limits() {
            @Override
            public int connections() {
                return 2 * players.size();
            }

            @Override
            public int rooms() {
                return players.size();
            }

            @Override
            public long roomMemoryBytes() {
                return Runtime.getRuntime().maxMemory();
            }
        };
        RoomServer.builder(token -> completedFuture(Identity.of(String.valueOf(token))))
                .room(this)
                .transport(transport)
                .limits(limits)
                .loops(() -> loop)
                .clock(clock)
                .store(new LocalStore(
                        new MemoryStorage(new HashMap<>(), new AtomicReference<>(), () -> false), loop, loop, clock))
                .build()
                .start();
        for (int i = 0; i < players.size(); i++) {
            enter(players.get(i).players().get(0));
            if (i % 100 == 99 || i == players.size() - 1) {
                int entered = i + 1;
                await(() -> waiting == entered);
            }
        }
        System.gc();
        matching = true;
        await(() -> proposed > 0 && told >= proposed);
        double endMs = QueueBenchmark.cpuMs();
        if (told < 0.99 * players.size()) {
            throw new IllegalStateException("only " + told + " were matched");
        }
        report.accept("A real queue's first round, fours", roundToMs - roundFromMs);
        report.accept("From there until each room is made and stored, and each player is told", endMs - roundFromMs);
    }

    private void await(BooleanSupplier condition) {
        if (!loop.runUntil(condition, 10 * SECOND_NS)) {
            throw new IllegalStateException(waiting + " wait, and " + told + " of " + proposed + " were told");
        }
    }

    private void enter(Entrant player) {
        byte[] hello = "hello {\"wire\":1,\"token\":\"%s\",\"connect\":{\"rating\":%s}}"
                .formatted(player.id(), player.rating())
                .getBytes(UTF_8);
        var unused = transport
                .dial(loop, QUEUE, null, new LinkLimits(1 << 20, Duration.ofHours(1), ByteBudget.unlimited()))
                .thenAccept(link -> {
                    link.listen(new Link.Listener() {
                        @Override
                        public void onMessage(int channel, byte[] payload, boolean text) {
                            String frames = new String(payload, UTF_8);
                            waiting += frames.contains("\"stage\":\"waiting\"") ? 1 : 0;
                            told += frames.contains("\"stage\":\"matched\"") ? 1 : 0;
                        }

                        @Override
                        public void onClosed(String reason) {
                            throw new IllegalStateException("a link has closed: " + reason);
                        }
                    });
                    link.send(Channel.ORDERED, hello, hello.length, true);
                    link.flush();
                });
    }
}
