package dev.statewire.transport.websocket;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.DeafSocket;
import dev.statewire.transport.LinkLimits;
import org.junit.jupiter.api.Test;

class WebSocketLinkTest {
    @Test
    void aPeerThatReadsNoPongsIsOwedOnlyAFew() {
        DeafSocket socket = new DeafSocket();
        WebSocketLink.install(
                socket, true, "/ws/r", new LinkLimits(1024, ofSeconds(15), ByteBudget.unlimited()), link -> {});
        socket.receive("898000000000".repeat(1000));

        assertThat(socket.unwrittenMessages()).isBetween(1, 16);
        socket.finishAndReleaseAll();
    }
}
