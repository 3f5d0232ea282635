package dev.statewire.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class MisspeltVariablesTest {
    @Test
    void findsOnlyOurVariablesThatAreNoSetting() {
        assertThat(MisspeltVariables.among(List.of(
                        "PATH",
                        "STATEWIRE_DATA_DIR",
                        "STATEWIRE_FEED_PUBLIC_KEY",
                        "STATEWIRE_FEED_PUBLIC_KEYS",
                        "STATEWIRE_FEED_PUBLIC_KEYS_0_",
                        "STATEWIRE_PORT_80_TCP_ADDR",
                        "STATEWIRE_SERVICE_HOST")))
                .containsExactly("STATEWIRE_FEED_PUBLIC_KEY");
    }
}
