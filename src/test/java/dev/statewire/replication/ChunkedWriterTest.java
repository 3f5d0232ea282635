package dev.statewire.replication;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.endpoint.Channel;
import dev.statewire.session.internal.FrameKind;
import dev.statewire.session.internal.FrameWriter;
import java.io.ByteArrayOutputStream;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChunkedWriterTest {
    private final FrameLink link = new FrameLink();
    private final FrameWriter out = FrameWriter.ofThread();
    private final ChunkedWriter transfers = new ChunkedWriter(Channel.ORDERED);

    @ParameterizedTest
    @CsvSource({"0, 0", "32768, 0", "32769, 1", "100000, 3"})
    void aBodyGoesInPartsOf32KibAsTheLinkTakesThem(int length, int parts) {
        byte[] body = new byte[length];
        new Random(1).nextBytes(body);
        link.room = 0;

        transfers.start(link, out, FrameKind.AUDIT, body, 7);
        for (int i = 0; i <= parts; i++) {
            assertThat(transfers.advance(link, out)).isFalse();
            assertThat(transfers.isIdle()).isFalse();
            link.room = 1;
            transfers.advance(link, out);
            out.emit(link);
        }

        assertThat(transfers.isIdle()).isTrue();
        assertThat(transfers.advance(link, out)).as("with a full link").isFalse();
        assertThat(link.frames).hasSize(parts + 1);
        assertThat(link.frames.subList(0, parts)).allMatch(frame -> frame.line().equals("part"));
        assertThat(link.last().line()).isEqualTo("audit 7");
        ByteArrayOutputStream joined = new ByteArrayOutputStream();
        link.frames.forEach(frame -> joined.writeBytes(frame.body()));
        assertThat(joined.toByteArray()).isEqualTo(body);
    }
}
