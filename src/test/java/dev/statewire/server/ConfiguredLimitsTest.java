package dev.statewire.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.room.Limits;
import io.quarkus.runtime.configuration.DurationConverter;
import io.quarkus.runtime.configuration.MemorySize;
import io.quarkus.runtime.configuration.MemorySizeConverter;
import io.smallrye.config.SmallRyeConfig;
import io.smallrye.config.SmallRyeConfigBuilder;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfiguredLimitsTest {
    private static Limits limits(Map<String, String> set) {
        SmallRyeConfig config = new SmallRyeConfigBuilder()
                .withConverter(MemorySize.class, 100, new MemorySizeConverter())
                .withConverter(Duration.class, 200, new DurationConverter())
                .withMapping(LimitSettings.class)
                .withMapping(AuthSettings.class)
                .withDefaultValues(set)
                .build();
        return new ConfiguredLimits(
                config.getConfigMapping(LimitSettings.class), config.getConfigMapping(AuthSettings.class));
    }

    @ParameterizedTest
    @CsvSource({
        "limits.message-size, 2K, maxMessageBytes, 2048",
        "limits.nesting, 7, nesting, 7",
        "limits.messages-per-second, 7, messagesPerSecond, 7",
        "limits.connections, 70, connections, 70",
        "limits.connections, 70, sessionsPerIdentity, 35",
        "limits.strangers, 7, strangers, 7",
        "limits.sessions, 7, sessions, 7",
        "limits.sessions-per-identity, 7, sessionsPerIdentity, 7",
        "limits.rooms, 70, rooms, 70",
        "limits.rooms, 70, roomsPerIdentity, 35",
        "limits.rooms-per-identity, 7, roomsPerIdentity, 7",
        "limits.room-memory, 8M, roomMemoryBytes, 8388608",
        "limits.room-memory, 8M, memoryPerIdentityBytes, 1048576",
        "limits.memory-per-identity, 1M, memoryPerIdentityBytes, 1048576",
        "limits.storage, 1M, storageBytes, 1048576",
        "limits.storage-per-identity, 1M, storagePerIdentityBytes, 1048576",
        "limits.session-buffer, 1M, sessionBufferBytes, 1048576",
        "limits.server-buffer, 8M, serverBufferBytes, 8388608",
        "limits.resume-window, 7s, resumeWindow, PT7S",
        "limits.handshake-timeout, 7s, handshakeTimeout, PT7S",
        "limits.idle-timeout, 7s, idleTimeout, PT7S",
        "limits.duplicates, refuse, refuseDuplicates, true",
        "auth.end-at-expiry, true, endAtExpiry, true"
    })
    void eachSettingReachesItsLimit(String setting, String value, String limit, String expected)
            throws ReflectiveOperationException {
        assertThat(Limits.class.getMethod(limit).invoke(limits(Map.of("statewire." + setting, value))))
                .hasToString(expected);
    }

    @Test
    void noLimitLacksASetting() {
        assertThat(Limits.class.getMethods())
                .allSatisfy(limit -> assertThat(ConfiguredLimits.class
                                .getMethod(limit.getName())
                                .getDeclaringClass())
                        .as(limit.getName())
                        .isEqualTo(ConfiguredLimits.class));
    }
}
