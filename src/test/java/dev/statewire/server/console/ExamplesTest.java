package dev.statewire.server.console;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.internal.Json;
import dev.statewire.world.Entity;
import java.math.BigDecimal;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExamplesTest {
    sealed interface Shape {}

    record Circle(double radius) implements Shape {}

    record Join(
            @JsonProperty("user_name") String name,
            int level,
            @Nullable String party) {}

    record Scalars(char letter, byte[] bytes, BigDecimal price, UUID id, URI link, Entity target, Thread.State state) {}

    record Times(Duration a, Instant b, OffsetDateTime c, ZonedDateTime d, LocalDateTime e, LocalDate f, LocalTime g) {}

    record Containers(List<Join> a, Map<String, Join> b, Optional<Join> c, OptionalInt d, JsonNode e, Shape f) {}

    static final class Chain {
        public String name;
        public Chain next;
    }

    @Test
    void whatIsNeededIsNeitherEmptyNorZeroAndWhatIsNotIsNull() {
        assertThat(Examples.of(Join.class))
                .isEqualTo(Json.parse("{\"user_name\":\"Playground\",\"level\":1,\"party\":null}", JsonNode.class));
    }

    @ParameterizedTest
    @ValueSource(classes = {Join.class, Scalars.class, Times.class, Containers.class, Chain.class})
    void anExampleHasEveryFieldAndCanBeReadAsItsType(Class<?> type) {
        JsonNode example = Examples.of(type);

        assertThat(example.fieldNames()).toIterable().containsExactlyInAnyOrderElementsOf(Json.fieldsOf(type));
        assertThat(Json.<Object>parse(example.toString(), type)).isInstanceOf(type);
    }
}
