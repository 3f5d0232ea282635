package dev.statewire.update.signature;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VersionTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "0.0.1 0.0.2 0.1 1 1.9 1.9.1 1.10 v2 10 99999999999999999999999",
                "1.0.0-1 1.0.0-alpha 1.0.0-alpha.1 1.0.0-alpha.beta 1.0.0-beta.2 1.0.0-beta.11 1.0.0-rc.1 1.0.0",
                "2.0a1 2.0b2 2.0-RC1 2.0-rc.2 2.0.RC9 2.0-rc10 2.0-SNAPSHOT 2.0.Final 2.0.post1 2.0.1",
                "2025-12-31 2026-01-09 2026-1-10 2026-01-10-2 2026-01-10T09:30:00Z 2026.02.01 2026.02.01-2 2026/10/01",
                "20260109 20260109-2 20260109T1030 20260110"
            })
    void ordersAsPeopleDo(String ascending) {
        String[] versions = ascending.split(" ", -1);
        for (int i = 0; i < versions.length; i++) {
            for (int j = 0; j < versions.length; j++) {
                assertThat(Integer.signum(Version.compare(versions[i], versions[j])))
                        .as("%s against %s", versions[i], versions[j])
                        .isEqualTo(Integer.compare(i, j));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"2.1,2.1.0", "v2.1,V2.1", "1.0+a,1.0+b", "1.02,1.2", "1.0-RC1,1.0rc1", "3.RELEASE,3", "0,0.0"})
    void spellingsOfOneVersionAreEqual(String a, String b) {
        assertThat(Version.compare(a, b)).isZero();
    }

    @Test
    void theOrderIsTotalOverAnyValidText() {
        Random random = new Random(1);
        List<String> parts = List.of("0", "1", "10", "2026", ".", "-", "+", "_", "rc", "a", "T", " ", ".post", "é");
        List<String> sorted = Stream.generate(() -> random.nextInt(3)
                        + random.ints(random.nextInt(6), 0, parts.size())
                                .mapToObj(parts::get)
                                .collect(Collectors.joining()))
                .limit(200)
                .sorted(Version::compare)
                .toList();
        for (int i = 0; i < sorted.size(); i++) {
            for (String later : sorted.subList(i, sorted.size())) {
                assertThat(Version.compare(sorted.get(i), later)).isNotPositive();
                assertThat(Version.compare(later, sorted.get(i))).isNotNegative();
            }
        }
    }
}
