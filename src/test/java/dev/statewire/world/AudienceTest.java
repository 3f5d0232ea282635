package dev.statewire.world;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AudienceTest {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aMemberIsPutInOrLeftOutAndTheOthersStayAsTheyWere(boolean included) {
        for (Audience start : List.of(
                Audience.EVERYONE,
                Audience.NOBODY,
                Audience.only("ann", "bob"),
                new Audience(true, Set.of("ann", "bob")))) {
            Audience changed = start.with("ann", included);

            assertThat(Stream.of("ann", "bob", "cy").map(changed::includes))
                    .as("from %s", start)
                    .containsExactly(included, start.includes("bob"), start.includes("cy"));
        }
    }

    @Test
    void allButEveryoneRestrict() {
        assertThat(Stream.of(Audience.NOBODY, Audience.only("ann"), Audience.EVERYONE.with("ann", false)))
                .allMatch(Audience::restricts);
        assertThat(Audience.EVERYONE.restricts()).isFalse();
    }
}
