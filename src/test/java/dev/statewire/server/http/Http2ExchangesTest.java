package dev.statewire.server.http;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.transport.DeafSocket;
import dev.statewire.transport.http.ConnectionGuard;
import dev.statewire.transport.internal.Strangers;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class Http2ExchangesTest {
    private static final String PREFACE =
            HexFormat.of().formatHex("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n".getBytes(US_ASCII));
    private static final String SETTINGS = "000000040000000000";
    private static final String PING = "000008060000000000" + "0102030405060708";

    /** The strangers have 1 MiB. */
    @ParameterizedTest
    @ValueSource(strings = {PING, SETTINGS})
    void answersThatAreNotReadCountAgainstTheirConnection(String frame) {
        DeafSocket socket = new DeafSocket();
        socket.pipeline()
                .addLast(
                        new ConnectionGuard(socket, new Strangers(4, () -> {}), Http2Exchanges::of),
                        Http2FrameCodecBuilder.forServer().build());
        socket.receive(PREFACE + SETTINGS);
        int sent = 0;
        for (; socket.isOpen() && sent < 9000; sent += 100) {
            socket.receive(frame.repeat(100));
        }

        assertThat(sent).isBetween(1000, 8000);
    }
}
