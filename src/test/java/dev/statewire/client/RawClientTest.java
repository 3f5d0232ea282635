package dev.statewire.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.session.Status;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServer;
import java.net.URI;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
class RawClientTest {
    private static final RawCodec<String, Integer> NUMBERS = new RawCodec<>() {
        @Override
        public byte[] encode(String message) {
            return message.getBytes(UTF_8);
        }

        @Override
        public Integer decode(byte[] payload, boolean text) {
            return Integer.valueOf(new String(payload, UTF_8));
        }
    };

    @Test
    void talksToAForeignServerAndComesBackWhenItHangsUp() throws Exception {
        Vertx vertx = Vertx.vertx();
        HttpServer echo = vertx.createHttpServer()
                .requestHandler(request -> request.toWebSocket()
                        .onSuccess(socket -> socket.textMessageHandler(text -> {
                            if (text.equals("hang up")) {
                                socket.close((short) 4000, socket.query());
                            } else {
                                socket.writeTextMessage(text);
                            }
                        })))
                .listen(0, "127.0.0.1")
                .toCompletionStage()
                .toCompletableFuture()
                .get();
        URI url = URI.create("ws://127.0.0.1:" + echo.actualPort() + "/any?q=1");
        BlockingQueue<Object> events = new LinkedBlockingQueue<>();
        try (RawClient<String, Integer> client = RawClient.builder(url, NUMBERS).build()) {
            client.on(Integer.class, events::add);
            client.onUndecodable(unread -> events.add("cannot read " + new String(unread.body(), UTF_8)));
            client.connect().get();
            assertThat(client.send("x")
                            .thenCombine(client.send("1"), (a, b) -> b)
                            .get())
                    .isEqualTo(Status.SENT);
            assertThat(new Object[] {events.take(), events.take()}).containsExactly("cannot read x", 1);

            client.onState((state, why) ->
                    events.add(state + why.map(reason -> " " + reason).orElse("")));
            client.send("hang up").get();
            assertThat(events.take()).isEqualTo("RECONNECTING link_lost: closed by the peer (4000 q=1)");
            client.send("2").get();
            assertThat(new Object[] {events.take(), events.take()}).containsExactly("CONNECTED", 2);

            client.close();
            client.closed().get();
            assertThat(client.send("3")).isCompletedWithValue(Status.NOT_SENT);
        } finally {
            vertx.close();
        }
    }
}
