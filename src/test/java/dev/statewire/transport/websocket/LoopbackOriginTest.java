package dev.statewire.transport.websocket;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LoopbackOriginTest {
    private final WebSocketTransport transport = new WebSocketTransport(List.of(" Loopback"));

    @ParameterizedTest
    @ValueSource(
            strings = {
                "http://localhost:5173",
                "https://localhost",
                "http://game.localhost:3000",
                "http://127.0.0.1:4200",
                "http://127.8.0.2:1",
                "http://[::1]:5173"
            })
    void aPageFromAnyPortOfThisMachineMayConnect(String origin) {
        assertThat(transport.admits(origin, "localhost:8080")).isTrue();
        assertThat(new WebSocketTransport().admits(origin, "localhost:8080")).isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "http://localhost.example.com",
                "http://notlocalhost:5173",
                "http://127.0.0.1.example.com",
                "http://192.168.1.2:5173",
                "null",
                "file://"
            })
    void noOtherMay(String origin) {
        assertThat(transport.admits(origin, "localhost:8080")).isFalse();
    }
}
