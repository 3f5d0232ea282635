package dev.statewire.endpoint;

import static dev.statewire.Game.GAME;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.statewire.Game;
import java.io.IOException;
import java.lang.reflect.Type;
import java.math.BigInteger;
import java.net.URI;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EndpointTest {
    sealed interface Shape {}

    record Dot() implements Shape {}

    record Circle(double radius) implements Shape {}

    record Drawing(long id, List<Shape> shapes, Optional<String> title, Instant at) implements Request<List<Shape>> {}

    record Open(@JsonTypeInfo(use = JsonTypeInfo.Id.CLASS) Object anything) {}

    @Test
    void givesItsUrlFromTheServers() {
        assertThat(GAME.url(URI.create("https://example.com/app/"), "café +1"))
                .hasToString("wss://example.com/app/ws/game/caf%C3%A9%20%2B1");
        assertThat(GAME.url(URI.create("http://[::1]:8080"), "r")).hasToString("ws://[::1]:8080/ws/game/r");
        assertThat(Address.parse("/ws/game/a+b%20c")).isEqualTo(new Address("game", "a+b c"));
        assertThat(Address.parse(GAME.path() + "/")).isEqualTo(new Address("game", null));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/ws/",
                "/ws/a b",
                "/ws/game/a/b",
                "/ws/game/a%0Ab",
                "/ws/game/%2e%2e",
                "/ws/game/%ff",
                "/ws/game/%",
                "/game"
            })
    void refusesAPathThatNamesNoRoom(String path) {
        assertThatIllegalArgumentException().isThrownBy(() -> Address.parse(path));
    }

    @Test
    void refusesADefinitionThatCannotWork() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Endpoint.of("a", Runnable.class, NoMessages.class))
                .withMessageContaining("sealed");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> GAME.withChannel(Channel.UNRELIABLE, Game.Twice.class))
                .withMessageContaining("reliable");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> GAME.withChannel(Channel.of(1, Channel.Kind.ORDERED), Game.Text.class))
                .withMessageContaining("id 1");
        assertThatIllegalArgumentException().isThrownBy(() -> GAME.withChannel(Channel.ORDERED, Dot.class));
    }

    @Test
    void bothCodecsCarryOrdinaryJavaTypes() throws IOException {
        Drawing drawing =
                new Drawing(Long.MAX_VALUE, List.of(new Dot(), new Circle(2)), Optional.empty(), Instant.EPOCH);
        Type answer = Endpoint.of("a", Drawing.class, NoMessages.class)
                .up()
                .of(drawing)
                .answer();
        for (Codec codec : List.of(Codec.json(), Codec.cbor())) {
            assertThat(decode(codec, codec.encode(drawing, Drawing.class), Drawing.class))
                    .isEqualTo(drawing);
            assertThat(decode(codec, codec.encode(drawing.shapes(), answer), answer))
                    .isEqualTo(drawing.shapes());
        }
        assertThat(Codec.json().encode(drawing.shapes(), answer))
                .asString()
                .isEqualTo("[{\"type\":\"Dot\"},{\"type\":\"Circle\",\"radius\":2.0}]");
    }

    @Test
    void cborWritesBigNegativeIntegersAsItsStandardDoes() throws IOException {
        BigInteger value = new BigInteger("-18446744073709551617");
        byte[] standard = HexFormat.of().parseHex("c349010000000000000000");
        assertThat(Codec.cbor().encode(value, BigInteger.class)).isEqualTo(standard);
        assertThat(decode(Codec.cbor(), standard, BigInteger.class)).isEqualTo(value);
    }

    @Test
    void noClassIsEverLoadedByAName() {
        byte[] json = "{\"anything\":{\"@class\":\"java.util.HashMap\"}}".getBytes(UTF_8);
        assertThatIOException().isThrownBy(() -> decode(Codec.json(), json, Open.class));
    }

    private static Object decode(Codec codec, byte[] bytes, Type type) throws IOException {
        return codec.decode(bytes, 0, bytes.length, type);
    }
}
