package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.awaitility.Awaitility.await;

import dev.statewire.Game;
import dev.statewire.Game.Down;
import dev.statewire.Game.Text;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.client.State;
import dev.statewire.session.Delivery;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Status;
import dev.statewire.testkit.Flow;
import dev.statewire.transport.internal.NettyLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class RealSocketsTest {
    private final Flow flow = Flow.overWebSocket().timeout(ofSeconds(30));

    @AfterEach
    void close() {
        flow.close();
    }

    @Test
    void oneMebibytePassesEachWayAndOneByteMoreFailsAtTheSender() {
        BlockingQueue<Delivery> tooLarge = new LinkedBlockingQueue<>();
        flow.server(RoomType.of(GAME, room -> {
            room.on(Text.class, Member::send);
            room.onUndelivered((member, lost) -> {});
            room.onJoin(member -> tooLarge.add(member.send(Game.ofSize((1 << 20) + 1))));
        }));
        Client<Up, Down> client = flow.connect(flow.client(GAME));
        BlockingQueue<Text> echoes = new LinkedBlockingQueue<>();
        client.on(Text.class, echoes::add);
        tooLarge.add(client.send(Game.ofSize((1 << 20) + 1)));
        for (int size : new int[] {65_537, 1 << 20}) {
            client.send(Game.ofSize(size));
            assertThat(flow.take("the echo", echoes)).isEqualTo(Game.ofSize(size));
        }
        assertThat(tooLarge).hasSize(2).allSatisfy(send -> {
            assertThat(send.status()).isEqualTo(Status.NOT_SENT);
            assertThat(send.problem()).contains("its 1048577 bytes are over the limit of 1048576");
        });
    }

    @Test
    void aThousandLargeMessagesReachAClientThatStallsForFiveSeconds() {
        String padding = "x".repeat(64 * 1024);
        AtomicInteger next = new AtomicInteger();
        RoomServer server = flow.server(RoomType.of(GAME, room -> {
            Consumer<Member<Up, Down>> pump = member -> {
                while (next.get() < 1000
                        && member.send(new Text(next + padding)).status() != Status.NOT_SENT) {
                    next.incrementAndGet();
                }
            };
            room.onJoin(pump);
            room.onDrain(pump);
        }));
        Client<Up, Down> client = flow.build(flow.client(GAME).polled().bufferBytes(1 << 20));
        List<Integer> arrived = new ArrayList<>();
        client.on(Text.class, text -> arrived.add(Integer.valueOf(text.text().replace(padding, ""))));
        flow.await("the join", client.connect());

        await().during(ofSeconds(5))
                .atMost(ofSeconds(30))
                .until(() -> next.get() < 1000 && server.bufferedBytes() <= 8 << 20);
        await().pollInSameThread()
                .pollInterval(ofMillis(1))
                .atMost(ofSeconds(60))
                .until(() -> client.poll() >= 0 && arrived.size() == 1000);
        assertThat(arrived).isEqualTo(IntStream.range(0, 1000).boxed().toList());
    }

    @Test
    void aSlowHandlerPausesReading() {
        CompletableFuture<Boolean> gate = new CompletableFuture<>();
        AtomicInteger handled = new AtomicInteger();
        flow.server(RoomType.of(
                GAME,
                room -> room.on(Text.class, (from, text) -> {
                    gate.join();
                    handled.incrementAndGet();
                })));
        EventLoopGroup own = new NioEventLoopGroup(1);
        Client<Up, Down> client =
                flow.connect(flow.client(GAME).loop(new NettyLoop(own.next())).bufferBytes(128 << 20));
        List<Delivery> sends = Stream.generate(() -> client.send(Game.ofSize(1 << 19)))
                .limit(128)
                .toList();
        try {
            await().during(ofMillis(500)).until(() -> sends.get(127).status() == Status.SENDING);
        } finally {
            gate.complete(true);
        }
        flow.await("the last delivery", sends.get(127).delivered());
        assertThat(handled).hasValue(128);
        client.close();
        flow.await("the close", client.closed());
        own.shutdownGracefully().addListener(done -> {});
    }

    @Test
    void seatLimitsHoldUnderConcurrentJoins() {
        flow.server(RoomType.of(GAME, 4, room -> {}));
        List<Client<Up, Down>> anywhere =
                Stream.generate(() -> flow.build(flow.client(GAME))).limit(40).toList();
        List<Client<Up, Down>> byName = Stream.generate(
                        () -> flow.build(flow.client(GAME).room("r")))
                .limit(40)
                .toList();
        Stream.concat(anywhere.stream(), byName.stream())
                .map(client -> client.connect().handle((joined, refused) -> true))
                .toList()
                .forEach(attempt -> flow.await("a join", attempt));

        Map<String, Long> sizes = anywhere.stream()
                .collect(Collectors.groupingBy(client -> client.room().orElseThrow(), Collectors.counting()));
        assertThat(sizes.values()).hasSize(10).containsOnly(4L);
        assertThat(byName)
                .filteredOn(client -> client.state() == State.CONNECTED)
                .hasSize(4);
        assertThat(byName.stream().flatMap(client -> client.reason().stream()).map(Reason::code))
                .hasSize(36)
                .containsOnly(Code.FULL);
    }

    @Test
    void aRoomRefusesToBeUsedFromAnotherThread() {
        BlockingQueue<Room<Up, Down>> rooms = new LinkedBlockingQueue<>();
        assertThat(flow.server(RoomType.of(GAME, rooms::add)).open(GAME, "r")).isNotCompletedExceptionally();
        Room<Up, Down> room = flow.take("the room", rooms);
        assertThatIllegalStateException().isThrownBy(() -> room.broadcast(new Text("")));
    }
}
