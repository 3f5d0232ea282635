package dev.statewire.server.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.settings.Settings.Mode;
import dev.statewire.transport.Transport;
import dev.statewire.transport.memory.MemoryTransport;
import io.quarkus.runtime.LaunchMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ControlsTest {
    @ParameterizedTest(name = "{0} in {1} mode, with a feed: {2}")
    @CsvSource({
        "SERVE, NORMAL, false, kick close",
        "SERVE, NORMAL, true, kick close check-feed",
        "SERVE, TEST, false, kick close",
        "SERVE, DEVELOPMENT, false, kick close impair cut reset",
        "SERVE, DEVELOPMENT, true, kick close impair cut reset check-feed",
        "DEMO, NORMAL, true, kick close impair cut check-feed publish"
    })
    void linksAreImpairedOnlyInTheDemoAndInDevModeAndOnlyTheDemoPublishes(
            Mode command, LaunchMode launch, boolean hasFeed, String expected) {
        Controls controls = new Controls(command, launch);
        Transport transport = new MemoryTransport();

        assertThat(controls.names(hasFeed)).containsExactly(expected.split(" "));
        assertThat(new FaultInjector(controls).around(transport).equals(transport))
                .isEqualTo(!expected.contains("impair"));
    }
}
