package dev.statewire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;

/**
 * The JDK's WebSocket client, which knows nothing of Statewire. It reads only when asked, and gives each event as a line:
 * {@code text hi}, {@code binary 6869} or {@code close 4410 kicked: out}.
 */
public final class StockSocket implements WebSocket.Listener, AutoCloseable {
    private static final HttpClient HTTP = HttpClient.newHttpClient();

    private final BlockingQueue<String> events = new LinkedBlockingQueue<>();
    private final ByteArrayOutputStream parts = new ByteArrayOutputStream();
    private final WebSocket socket;

    /** Connects, with these headers: names and values in turn. */
    public StockSocket(String url, String... headers) {
        WebSocket.Builder builder = HTTP.newWebSocketBuilder();
        for (int i = 0; i < headers.length; i += 2) {
            builder.header(headers[i], headers[i + 1]);
        }
        socket = builder.buildAsync(URI.create(url), this).join();
    }

    public StockSocket text(String message) {
        socket.sendText(message, true).join();
        return this;
    }

    public StockSocket binary(String hex) {
        return binary(HexFormat.of().parseHex(hex));
    }

    public StockSocket binary(byte[] message) {
        socket.sendBinary(ByteBuffer.wrap(message), true).join();
        return this;
    }

    public void leave() {
        socket.sendClose(WebSocket.NORMAL_CLOSURE, "").join();
    }

    public String next() throws InterruptedException {
        socket.request(1);
        String event = events.poll(20, SECONDS);
        assertThat(event).as("the next event on the WebSocket").isNotNull();
        return event;
    }

    @Override
    public void onOpen(WebSocket opened) {}

    @Override
    public CompletionStage<?> onText(WebSocket from, CharSequence part, boolean last) {
        parts.writeBytes(part.toString().getBytes(UTF_8));
        return last ? add("text " + parts.toString(UTF_8)) : readOn(from);
    }

    @Override
    public CompletionStage<?> onBinary(WebSocket from, ByteBuffer part, boolean last) {
        byte[] bytes = new byte[part.remaining()];
        part.get(bytes);
        parts.writeBytes(bytes);
        return last ? add("binary " + HexFormat.of().formatHex(parts.toByteArray())) : readOn(from);
    }

    @Override
    public CompletionStage<?> onClose(WebSocket from, int code, String reason) {
        return add("close " + code + " " + reason);
    }

    @Override
    public void onError(WebSocket from, Throwable failure) {
        events.add("error " + failure);
    }

    private CompletionStage<?> add(String event) {
        parts.reset();
        events.add(event);
        return null;
    }

    private static CompletionStage<?> readOn(WebSocket from) {
        from.request(1);
        return null;
    }

    @Override
    public void close() {
        socket.abort();
    }
}
