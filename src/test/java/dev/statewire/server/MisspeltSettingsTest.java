package dev.statewire.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class MisspeltSettingsTest {
    @Test
    void findsOnlyOurVariablesThatAreNoSetting() {
        assertThat(MisspeltSettings.among(List.of(
                        "PATH",
                        "STATEWIRE_DATA_DIR",
                        "STATEWIRE_FEED_PUBLIC_KEY",
                        "STATEWIRE_FEED_PUBLIC_KEYS",
                        "STATEWIRE_FEED_PUBLIC_KEYS_0_",
                        "STATEWIRE_PORT_80_TCP_ADDR",
                        "STATEWIRE_SERVICE_HOST")))
                .containsExactly("STATEWIRE_FEED_PUBLIC_KEY");
    }

    @Test
    void findsTheRulesForTokensThatDoNotExist() {
        assertThat(MisspeltSettings.jwtRulesAmong(List.of(
                        "mp.jwt.verify.audience",
                        "mp.jwt.verify.audiences[0]",
                        "mp.jwt.verify.issuer",
                        "mp.jwt.token.header")))
                .containsExactly("mp.jwt.verify.audience");
    }

    @Test
    void anActiveProfileInAnotherCaseStopsTheStart() {
        List<String> names = List.of("%DEV.a", "%prod.a", "%", "a", "%PROD.b");

        assertThatThrownBy(() -> MisspeltSettings.requireProfilesAsActive(names, List.of("prod")))
                .hasMessageStartingWith("%PROD.b: ");
    }
}
