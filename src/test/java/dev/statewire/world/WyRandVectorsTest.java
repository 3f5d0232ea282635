package dev.statewire.world;

import static dev.statewire.Vectors.each;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.Vectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Against the Rust crate wyrand 0.3.2. */
class WyRandVectorsTest {
    private static long unsigned(JsonNode hex) {
        return Long.parseUnsignedLong(hex.asText().substring(2), 16);
    }

    @TestFactory
    Stream<DynamicTest> outputs() {
        String own =
                "{'from_state':[{'state':'0x0','next_u64':['0x9a45cd888d59f0d6','0x01445b6a189663f5','0x1842218b97e7a496']}]}";
        return each(Vectors.load("wyrand.json", own), "from_state", vector -> {
            WyRand random = new WyRand(unsigned(vector.get("state")));
            for (JsonNode output : vector.get("next_u64")) {
                assertThat(random.nextLong()).isEqualTo(unsigned(output));
            }
        });
    }
}
