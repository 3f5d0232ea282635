package dev.statewire.endpoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.statewire.world.Entity;
import dev.statewire.world.Precision;
import dev.statewire.world.Stamp;
import dev.statewire.world.Stamped;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TypeScriptTest {
    sealed interface Up {}

    record Sit(String name) implements Up {}

    record Play(Suit suit, Move move, @Nullable String note) implements Up {}

    record Pass() implements Up {}

    record Deal(int cards) implements Up, Request<Page<Suit>> {}

    record Shuffle() implements Up, Request<Void> {}

    sealed interface Down {}

    record Confirm(String question) implements Down, Request<Boolean> {}

    record CardTable(
            long seed,
            byte[] picture,
            double[] odds,
            Set<@Nullable Long> bets,
            Map<String, List<Seat>> seats,
            Map<Suit, Integer> left,
            Optional<CardTable> previous,
            OptionalInt turn,
            Instant since,
            Prize prize,
            Object extra,
            @JsonProperty("dealer-name") String dealer,
            @JsonIgnore String secret)
            implements Down {}

    enum Suit {
        HEARTS,
        @JsonProperty("spades")
        SPADES
    }

    sealed interface Move {}

    record Raise(int chips) implements Move {}

    record Fold() implements Move {}

    record Page<T>(List<T> items) {}

    record Seat(@JsonValue int number) {}

    @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
    @JsonSubTypes(@JsonSubTypes.Type(value = Cup.class, name = "cup"))
    interface Prize {}

    record Cup(int size) implements Prize {}

    static final Endpoint<Up, Down> TABLE =
            Endpoint.of("card-table", Up.class, Down.class).withVersion(3).withConnect(Sit.class);

    static final Endpoint<NoMessages, Down> SPECTATE =
            Endpoint.of("spectate", NoMessages.class, Down.class).withCodec(Codec.cbor());

    record Chase(Stamp stamp, Entity prey) implements Stamped {}

    record Position(float x, @Precision(0.1) double y) {}

    record Hunter(
            @Nullable Entity prey, Position home, Suit suit, long score, List<@Nullable Cup> cups, byte[] badge) {}

    record Asleep() {}

    static final Endpoint<Chase, NoMessages> HUNT = Endpoint.of("hunt", Chase.class, NoMessages.class)
            .withComponents(Position.class, Hunter.class, Asleep.class);

    @Test
    void componentsHaveTheShapeThatIsReplicated() {
        assertThat(TypeScript.of(HUNT)).contains("  prey: number;\n", """
                  components: {
                    Position: { x: number; y: number };
                    Hunter: { prey: number | null; home: { x: number; y: number }; suit: "HEARTS" | "SPADES"; \
                score: number | bigint; cups: (Cup | null)[]; badge: string };
                    Asleep: {};
                  };
                """);
    }

    @Test
    void theEndpointListsMessagesAndRequestsEachWay() {
        assertThat(TypeScript.of(TABLE)).contains("""
                export interface CardTable {
                  version: 3;
                  codec: "json";
                  connect: Sit;
                  send: {
                    Sit: Sit;
                    Play: Play;
                    Pass: Pass;
                  };
                  request: {
                    Deal: { message: Deal; reply: PageOfSuit };
                    Shuffle: { message: Shuffle; reply: void };
                  };
                  on: {
                    CardTable: CardTable2;
                  };
                  answer: {
                    Confirm: { message: Confirm; reply: boolean };
                  };
                }
                """);
    }

    @Test
    void fieldsHaveTheShapeThatJacksonWrites() {
        assertThat(TypeScript.of(TABLE).lines().map(String::strip))
                .contains(
                        "seed: number | bigint;",
                        "picture: Uint8Array | string;",
                        "odds: number[];",
                        "bets: (number | bigint | null)[];",
                        "seats: { [key: string]: Seat[] };",
                        "left: { [key in Suit]?: number };",
                        "previous?: CardTable2 | null;",
                        "turn?: number | null;",
                        "since: string;",
                        "extra: unknown;",
                        "\"dealer-name\": string;",
                        "note?: string | null;",
                        "items: Suit[];",
                        "export type Seat = number;",
                        "export type Suit = \"HEARTS\" | \"spades\";",
                        "export type Move = ({ type: \"Raise\" } & Raise) | ({ type: \"Fold\" } & Fold);",
                        "export type Prize = ({ kind: \"cup\" } & Cup);")
                .noneMatch(line -> line.contains("secret"));
    }

    @Test
    void aDirectionMayBeEmptyAndCborHasRealBytes() {
        assertThat(TypeScript.of(SPECTATE)).contains("connect: undefined;", "send: {};", "picture: Uint8Array;");
    }

    @Test
    void mainWritesTheNamedConstantToAFile(@TempDir Path directory) throws IOException {
        Path file = directory.resolve("table.d.ts");

        TypeScript.main(new String[] {getClass().getName(), "TABLE", file.toString()});

        assertThat(file).hasContent(TypeScript.of(TABLE));
    }

    @Test
    void mainNamesWhatItCannotFind() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> TypeScript.main(new String[] {getClass().getName(), "CHAIR"}))
                .withMessageContaining("TypeScriptTest.CHAIR is not a static Endpoint");
    }
}
