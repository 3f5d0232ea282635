package dev.statewire.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Address;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Holds the JVM client and the server to {@code docs/conformance}. Its README describes the files. */
class ConformanceTest {
    @TestFactory
    Stream<DynamicTest> theClientDoesWhatEachScriptSays() {
        return DynamicTest.stream(Script.allFor("client"), Script::name, ClientRun::play);
    }

    @TestFactory
    Stream<DynamicTest> theServerSaysWhatEachScriptHasItSay() {
        return DynamicTest.stream(Script.allFor("server"), Script::name, ServerRun::play);
    }

    @Test
    void aPathNamesItsRoomOrIsRefused() {
        assertThat(Script.read("room-names")).isNotEmpty();
        for (JsonNode room : Script.read("room-names")) {
            String path = "/ws/chat/" + room.required("path").asText();
            if (room.required("name").isNull()) {
                assertThatIllegalArgumentException().as(path).isThrownBy(() -> Address.parse(path));
            } else {
                assertThat(Address.parse(path).room())
                        .isEqualTo(room.get("name").asText());
            }
        }
    }
}
