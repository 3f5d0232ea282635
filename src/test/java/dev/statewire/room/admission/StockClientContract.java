package dev.statewire.room.admission;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import dev.statewire.LogLines;
import dev.statewire.StockSocket;
import dev.statewire.client.Client;
import dev.statewire.client.ConnectFailed;
import dev.statewire.client.RawClient;
import dev.statewire.endpoint.Bytes;
import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.room.Identity;
import dev.statewire.room.Limits;
import dev.statewire.room.Member;
import dev.statewire.room.Room;
import dev.statewire.room.RoomServer;
import dev.statewire.room.RoomType;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Refusal;
import dev.statewire.session.Status;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a stock WebSocket client meets at a raw endpoint, whichever node has its room. */
@Timeout(60)
public abstract class StockClientContract {
    private static final int MAX_BYTES = 600_000;
    private static final Endpoint<Bytes, Bytes> RAW = Endpoint.raw("raw");
    private static final List<Channel> CUSTOM = List.of(
            Channel.of(2, Channel.Kind.UNRELIABLE),
            Channel.of(5, Channel.Kind.UNORDERED),
            Channel.of(200, Channel.Kind.ORDERED));

    protected final Deque<AutoCloseable> teardown = new ArrayDeque<>();

    /** Joins, leaves and drains, and each message that a room of "deaf" or "notes" is given. */
    private final BlockingQueue<String> heard = new LinkedBlockingQueue<>();

    private final LogLines log = new LogLines();
    private volatile CompletableFuture<?> slowCheck = completedFuture(true);
    private volatile boolean needsToken;
    private Servers servers;

    /** Where clients connect, and the server that runs the rooms that are opened on it. */
    public record Servers(URI url, RoomServer owner) {}

    protected abstract Servers start(Supplier<RoomServer.Builder> builders) throws Exception;

    @BeforeEach
    void startServers() throws Exception {
        teardown.push(log);
        servers = start(this::builder);
        for (Endpoint<?, ?> endpoint : servers.owner().endpoints()) {
            servers.owner().open(endpoint, "r").get();
        }
    }

    @AfterEach
    void stopAll() throws Exception {
        while (!teardown.isEmpty()) {
            teardown.pop().close();
        }
        assertThat(log.lines).noneMatch(line -> line.contains("s3cret"));
        assertThat(log.failures).isEmpty();
    }

    private RoomServer.Builder builder() {
        return RoomServer.builder(this::authenticate)
                .limits(new Limits() {
                    @Override
                    public int maxMessageBytes() {
                        return MAX_BYTES;
                    }
                })
                .room(RoomType.of(RAW, room -> setUp(room, Channel.ORDERED.id())))
                .room(RoomType.of(Endpoint.raw("custom", CUSTOM, CUSTOM), room -> setUp(room, 200)))
                .room(RoomType.of(Endpoint.raw("deaf", List.of(), CUSTOM), this::takeNotes))
                .room(RoomType.of(Endpoint.raw("notes"), this::takeNotes));
    }

    private CompletionStage<Identity> authenticate(String token) {
        if (token == null ? needsToken : !token.startsWith("s3cret")) {
            return failedFuture(new Refusal("wrong token"));
        }
        return slowCheck.thenApply(done -> token == null
                ? Identity.GUEST
                : new Identity(token.substring(6), "Name", List.of(token.endsWith("limited") ? "raw/own" : "*")));
    }

    private void takeNotes(Room<Bytes, Bytes> room) {
        room.on(Bytes.class, (from, bytes) -> heard.add("message of " + bytes.data().length));
    }

    private void setUp(Room<Bytes, Bytes> room, int ordered) {
        room.seats().limit(2);
        room.onJoin(member -> {
            if (member.id().equals("unwanted")) {
                throw new Refusal("not you");
            }
        });
        room.onLeave((member, why) -> heard.add("left " + why.code()));
        room.onDrain(member -> heard.add("drained"));
        room.on(Bytes.class, (from, bytes) -> {
            switch (new String(bytes.data(), UTF_8)) {
                case "who" -> say(from, ordered, from.id() + " " + from.name() + " " + from.isGuest());
                case "where" -> say(from, ordered, "channel " + bytes.channel());
                case "kick" -> {
                    say(from, ordered, "last words");
                    from.kick("é".repeat(100));
                }
                case "burst" -> {
                    flood(from, 2000);
                    from.kick("done");
                }
                case "flood" -> heard.add("sent " + flood(from, 100_000));
                default -> room.broadcast(bytes);
            }
        });
    }

    private static void say(Member<Bytes, Bytes> to, int channel, String text) {
        to.send(new Bytes(channel, text.getBytes(UTF_8)));
    }

    private static int flood(Member<Bytes, Bytes> to, int most) {
        int sent = 0;
        while (sent < most && to.send(new Bytes(2, numbered(sent, 1000))).status() != Status.NOT_SENT) {
            sent++;
        }
        return sent;
    }

    private static byte[] numbered(int number, int size) {
        return ByteBuffer.allocate(size).putInt(number).array();
    }

    protected final StockSocket open(String path, String... headers) {
        StockSocket socket = new StockSocket(servers.url() + "/ws/" + path, headers);
        teardown.push(socket);
        return socket;
    }

    private String hear() throws InterruptedException {
        return heard.poll(20, SECONDS);
    }

    @ParameterizedTest
    @ValueSource(strings = {"raw/r", "raw", "raw/r?text=false&unknown=1"})
    void textAndBinaryComeBackAsBinaryWithNoWordOfOurs(String path) throws Exception {
        StockSocket socket = open(path).text("hi").binary("00ff").binary("").text("hello {}");
        assertThat(List.of(socket.next(), socket.next(), socket.next(), socket.next()))
                .containsExactly("binary 6869", "binary 00ff", "binary ", "binary 68656c6c6f207b7d");
    }

    @Test
    void whatIsUtf8ComesAsTextToThoseWhoAsk() throws Exception {
        StockSocket socket = open("raw/r?text").binary("c3a9").binary("c0bc");
        assertThat(List.of(socket.next(), socket.next())).containsExactly("text é", "binary c0bc");
    }

    @Test
    void aLeadingByteNamesTheChannelEachWay() throws Exception {
        StockSocket plain = open("custom/r?ready");
        assertThat(plain.next()).isEqualTo("binary ");
        StockSocket socket =
                open("custom/r?channels").binary("0501").binary("c8").text("a");
        assertThat(List.of(socket.next(), socket.next(), socket.next()))
                .containsExactly("binary 0501", "binary c8", "binary c861");
        assertThat(List.of(plain.next(), plain.next(), plain.next()))
                .containsExactly("binary 01", "binary ", "binary 61");
    }

    @Test
    void withBothOptionsTextIsTheOrderedChannel() throws Exception {
        StockSocket socket =
                open("raw/r?text&channels").binary("0161").binary("0262").binary("02ff");
        assertThat(List.of(socket.next(), socket.next(), socket.next()))
                .containsExactly("binary 0161", "text b", "binary 02ff");
    }

    @ParameterizedTest
    @CsvSource({"raw, 2", "custom, 200"})
    void aMessageThatNamesNoChannelArrivesOnAnOrderedOne(String endpoint, int channel) throws Exception {
        assertThat(open(endpoint + "/r?text").text("where").next()).isEqualTo("text channel " + channel);
    }

    @ParameterizedTest
    @CsvSource({
        "raw/r?channels, 09, there is no channel 9 in this direction",
        "raw/r?channels, '', a binary message must begin with its channel",
        "deaf/r, 00, this endpoint takes no messages"
    })
    void aMessageWithNoChannelToGoOnIsMalformed(String path, String hex, String problem) throws Exception {
        assertThat(open(path).binary(hex).next()).isEqualTo("close 1008 malformed: " + problem);
    }

    @ParameterizedTest
    @ValueSource(ints = {MAX_BYTES + 1, 2 * MAX_BYTES})
    void aMessageOverTheLimitEndsItsSender(int size) throws Exception {
        StockSocket socket = open("raw/r?channels").binary(new byte[MAX_BYTES + 1]);
        assertThat(socket.next()).hasSize("binary ".length() + 2 * (MAX_BYTES + 1));
        assertThat(socket.binary(new byte[size + 1]).next()).startsWith("close 1009 ");
        assertThat(hear()).startsWith("left");
    }

    @Test
    void aMemberIsWhomItsTokenNamesOrElseAGuest() throws Exception {
        assertThat(open("raw/r?text").text("who").next()).matches("text (guest-\\p{XDigit}{20}) \\1 true");
        assertThat(open("raw/r?text", "Authorization", "bearer s3cretann")
                        .text("who")
                        .next())
                .isEqualTo("text ann Name false");
        assertThat(open("custom/r?text&token=s3cretb+%C3%A9=", "Authorization", "Bearer of-a-proxy")
                        .text("who")
                        .next())
                .isEqualTo("text b+é= Name false");
        assertThat(open("custom/r?text", "Authorization", "Basic YTpi")
                        .text("who")
                        .next())
                .endsWith(" true");
    }

    @ParameterizedTest
    @CsvSource({
        "raw/r, 4401 unauthorized: wrong token",
        "raw/r?token=other, 4401 unauthorized: wrong token",
        "raw/r?token=s3cretlimited, 4403 forbidden: the token does not admit to raw/r",
        "raw/%20?token=s3cretann, 4404 no_room: a room's name is",
        "raw/r?token=s3cretunwanted, 4403 refused: not you"
    })
    void aRefusalIsInTheClose(String path, String close) throws Exception {
        needsToken = true;
        assertThat(open(path).next()).startsWith("close " + close);
    }

    @Test
    void aSecondConnectionReplacesTheFirstAndAFullRoomSaysSo() throws Exception {
        StockSocket first = open("raw/r?ready&token=s3cretann");
        first.next();
        open("raw/r?ready&token=s3cretann").next();
        assertThat(first.next()).isEqualTo("close 4409 replaced: the same identity joined again");
        open("raw/r?ready").next();
        assertThat(open("raw/r").text("hi").next()).startsWith("close 4409 full");
    }

    @Test
    void aKickFollowsTheLastWordsAndItsReasonIsCutAtACharacter() throws Exception {
        StockSocket socket = open("raw/r?text").text("kick");
        assertThat(List.of(socket.next(), socket.next()))
                .containsExactly("text last words", "close 4410 kicked: " + "é".repeat(57));
    }

    @Test
    void whatIsSentBeforeTheClientIsLetInArrivesThoughItHasLeft() throws Exception {
        slowCheck = new CompletableFuture<>();
        StockSocket socket = open("notes/r").text("a").text("bc");
        CompletableFuture<Void> sent = CompletableFuture.runAsync(
                () -> socket.binary(new byte[MAX_BYTES]).text("def").leave());
        await().until(() -> slowCheck.getNumberOfDependents() > 0);
        slowCheck.complete(null);
        sent.get();
        assertThat(List.of(hear(), hear(), hear(), hear()))
                .containsExactly("message of 1", "message of 2", "message of " + MAX_BYTES, "message of 3");
    }

    @Test
    void aBurstThatTheSocketCannotTakeArrivesWholeEvenBeforeAKick() throws Exception {
        StockSocket socket = open("raw/r").text("burst");
        expectNumbered(socket, 2000);
        assertThat(socket.next()).isEqualTo("close 4410 kicked: done");
    }

    @Test
    void aSlowReaderHoldsABoundedQueueAndTheRoomHearsWhenItHasDrained() throws Exception {
        StockSocket socket = open("raw/r").text("flood");
        int sent = Integer.parseInt(hear().substring("sent ".length()));
        assertThat(sent * 1000L).isBetween(7L << 20, 9L << 20);
        expectNumbered(socket, sent);
        assertThat(hear()).isEqualTo("drained");
        assertThat(socket.text("a").next()).isEqualTo("binary 61");
        await().until(() -> servers.owner().bufferedBytes() == 0);
    }

    private static void expectNumbered(StockSocket socket, int count) throws InterruptedException {
        for (int i = 0; i < count; i++) {
            assertThat(socket.next()).startsWith("binary " + HexFormat.of().toHexDigits(i));
        }
    }

    @ParameterizedTest(name = "{0}, with a token needed: {1}")
    @CsvSource({"notes, false", "notes, true", "deaf, false"})
    void aSessionsClientIsToldSoAndTheRoomNeverSeesItsHello(String name, boolean closed) {
        needsToken = closed;
        Endpoint<NoMessages, NoMessages> mistaken = Endpoint.of(name, NoMessages.class, NoMessages.class);
        try (Client<NoMessages, NoMessages> client = Client.builder(mistaken, servers.url())
                .room("r")
                .token("s3cretann")
                .connectTimeout(Duration.ofSeconds(20))
                .build()) {
            Reason why = refusalOf(client.connect());
            assertThat(why.code()).isEqualTo(Code.NO_ENDPOINT);
            assertThat(why.message()).contains("raw endpoint");
            assertThat(heard).isEmpty();
        }
    }

    @Test
    void norDoesItSeeOneThatNoSessionCouldBeginWith() throws Exception {
        String hello = "hello {\"token\":\"s3cret\",\"make\":\"" + "x".repeat(40_000) + "\",\"wire\":2}";
        assertThat(open("notes/r").text(hello).next()).startsWith("text bye {\"code\":\"no_endpoint\"");
        assertThat(heard).isEmpty();
    }

    private static Reason refusalOf(CompletableFuture<Void> connected) {
        return ((ConnectFailed) catchThrowableOfType(RuntimeException.class, connected::join)
                        .getCause())
                .reason();
    }

    @Test
    void theJvmClientJoinsBesideAStockOneAndReadsTheReasons() throws Exception {
        needsToken = true;
        StockSocket stock = open("raw/r?channels&ready&token=s3cretbob");
        stock.next();
        RawClient.Builder<Bytes, Bytes> builder =
                RawClient.builder(RAW, servers.url()).room("r");
        assertThat(refusalOf(builder.build().connect())).isEqualTo(Code.UNAUTHORIZED.because("wrong token"));
        assertThat(refusalOf(builder.token("line\nbreak").build().connect()).message())
                .contains("printable ASCII");
        try (RawClient<Bytes, Bytes> client = builder.token("s3cretann").build()) {
            client.on(Bytes.class, bytes -> heard.add(bytes.channel() + " " + new String(bytes.data(), UTF_8)));
            client.connect().get();
            client.send(new Bytes(1, "a".getBytes(UTF_8))).get();
            assertThat(List.of(stock.next(), hear())).containsExactly("binary 0161", "1 a");
            stock.binary("0062");
            assertThat(hear()).isEqualTo("0 b");
            assertThat(client.stats().get()).isPresent();
            client.send(new Bytes(2, "kick".getBytes(UTF_8))).get();
            assertThat(client.closed().get().code()).isEqualTo(Code.KICKED);
        }
    }

    @Test
    void aStopTellsTheClientToComeBack() throws Exception {
        StockSocket socket = open("raw/r?ready");
        socket.next();
        servers.owner().stop().get();
        assertThat(socket.next()).matches("close (1012 stopped|1013 unavailable): .+");
    }
}
