package dev.statewire.replication;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.session.SignedRelease;
import dev.statewire.session.internal.Malformed;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReleaseFrameTest {
    @Test
    void theSignedBytesArriveExactlyWithTheirOwnLineBreaks() throws Malformed {
        byte[] signed = "\n{\"version\":\"1.2\"}\n".getBytes(UTF_8);

        SignedRelease read = ReleaseFrame.read(ReleaseFrame.of(new SignedRelease("1.2", signed, new byte[] {1, -1}))
                        .body())
                .release();

        assertThat(read.version()).isEqualTo("1.2");
        assertThat(read.body()).isEqualTo(signed);
        assertThat(read.signature()).containsExactly(1, -1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "not json\n{}",
                "{\"version\":\"1\"}\n{}",
                "{\"signature\":\"AA==\"}\n{}",
                "{\"version\":\"1\",\"signature\":\"?\"}\n{}",
                "{\"version\":\"1\",\"signature\":\"AA==\"}"
            })
    void oneThatLacksAPartIsMalformed(String body) {
        assertThatThrownBy(() -> ReleaseFrame.read(body.getBytes(UTF_8))).isInstanceOf(Malformed.class);
    }
}
