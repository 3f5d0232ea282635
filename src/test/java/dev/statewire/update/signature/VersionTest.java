package dev.statewire.update.signature;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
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
                "20260109 20260109-2 20260109T1030 20260109T103001 20260109T1100 20260110",
                "2030-01-01 2030-01-01T12:00:00Z 2030-01-01T10:00:00.12345-06:00 2030-01-01T10:00:00.5-06:00 2030-01-02",
                "2030-10-27T02:30:00+02:00 2030-10-27T02:10:00+01:00-rc1 2030-10-27T02:10:00+01:00 20301027T0111Z",
                "2029-12-31 2030-01-01T00:30+01:00 2029-12-31T23:59:60Z 2030-01-01T09:30 2030-01-01T09:30-2",
                "20260109T103000Z-12fa3c1 20260109T103000.25Z-99 20260109T103000.5Z-1 20260109T103001Z-a3c1f99",
                "20260201T103000Z+02 20260201T113000Z+04 20260201T113001+42 20260201T113002+1207 20260201T113003",
                "20260109T103000-4821 20260109T103001-12ab34c 20260109T103002-1230abc 20260109T103003-1217 20260109T1031"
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

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2030-01-01T09:00:00.50Z",
                "2030-01-01 10:00:00,5 +0100",
                "20300101T033000.5-0530",
                "v2030-01-01t09:00:00.500000000000z+build7",
                "2030-01-01T10:00:00.5+01:00[Europe/Paris]",
                "2030-01-01 09:00:00.5 UTC",
                "2030-01-01 18:00:00.5 GMT+9",
                "2030-01-01\u00a014:30:00.5 UTC+5:30",
                "2030/1/1 9:00:00.5",
                "2029-12-31T23-00-00.5-10"
            })
    void spellingsOfOneInstantAreEqual(String time) {
        assertThat(Version.compare(time, "2030-01-01T09:00:00.5Z")).isZero();
    }

    @ParameterizedTest
    @CsvSource({
        "1:30 PM,true",
        "1:30\u202fp.m.,true",
        "10:30CET,true",
        "10:30 MESZ,true",
        "10:30 AEDT,true",
        "10:30 Asia/Tokyo,true",
        "10:30 test,false",
        "10:30 last,false",
        "10:30 amd64,false",
        "10:30 GMT,false"
    })
    void aZoneByNameIsAmbiguousAndALabelIsNot(String time, boolean ambiguous) {
        assertThat(Version.isAmbiguousTime("2026-01-09 " + time)).isEqualTo(ambiguous);
    }

    @Test
    void timesAreOrderedAsTheirInstants() {
        Random random = new Random(2);
        Supplier<OffsetDateTime> times =
                () -> Instant.ofEpochSecond(1_900_000_000 + random.nextInt(100_000), random.nextInt(1000) * 1_000_000L)
                        .atOffset(ZoneOffset.ofTotalSeconds(900 * random.nextInt(-48, 56)));
        for (int i = 0; i < 2000; i++) {
            OffsetDateTime a = times.get();
            OffsetDateTime b = times.get();
            assertThat(Integer.signum(Version.compare(a.toString(), b.toString())))
                    .as("%s against %s", a, b)
                    .isEqualTo(Integer.signum(a.toInstant().compareTo(b.toInstant())));
        }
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
