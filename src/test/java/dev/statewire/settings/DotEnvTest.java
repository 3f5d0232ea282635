package dev.statewire.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.StringReader;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DotEnvTest {
    private static Properties read(String text) throws IOException {
        Properties all = new Properties();
        all.load(new StringReader(DotEnv.plain(text, "STATEWIRE_SOURCED"::equals)));
        return all;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "MP_JWT_X=a#b",
                "MP_JWT_X\u00a0=a#b",
                "MP_JWT_X \u200B =a#b",
                "export MP_JWT_X=a#b",
                "\texport\tMP_JWT_X=\"a#b\" # why",
                "export  MP_JWT_X='a#b' "
            })
    void eachSpellingOfALineGivesTheSameVariable(String line) throws IOException {
        assertThat(read("A=1\r\n" + line + "\r\nB=2")).isEqualTo(Map.of("A", "1", "MP_JWT_X", "a#b", "B", "2"));
    }

    @Test
    void aBackslashInSingleQuotesStaysOne() throws IOException {
        assertThat(read("export STATEWIRE_X='C:\\new data'")).isEqualTo(Map.of("STATEWIRE_X", "C:\\new data"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"$(cat secret)", "\"$HOME/data\"", "~/data", "a OTHER=b", "\"unfinished"})
    void whatOnlyAShellCanWorkOutStopsTheStartUnlessOneHas(String value) throws IOException {
        assertThatThrownBy(() -> read("export STATEWIRE_X=" + value)).hasMessageStartingWith("STATEWIRE_X: ");
        assertThat(read("export STATEWIRE_SOURCED=" + value + "\nexport PATH=" + value))
                .containsOnlyKeys("export");
    }
}
