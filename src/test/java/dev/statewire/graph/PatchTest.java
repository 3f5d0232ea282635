package dev.statewire.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class PatchTest {
    @Test
    void anyEditsComeBackAndCostLittleMoreThanThemselves() throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        for (int run = 0; run < 500; run++) {
            byte[] old = new byte[random.nextInt(random.nextBoolean() ? 60 : 20_000)];
            if (random.nextInt(4) > 0) {
                random.nextBytes(old);
            }
            byte[] now = old;
            int edits = random.nextInt(5);
            for (int edit = 0; edit < edits; edit++) {
                int from = random.nextInt(now.length + 1);
                int to = Math.min(now.length, from + random.nextInt(random.nextBoolean() ? 4 : 400));
                byte[] added = new byte[random.nextInt(20)];
                random.nextBytes(added);
                now = ByteBuffer.allocate(now.length - (to - from) + added.length)
                        .put(now, 0, from)
                        .put(added)
                        .put(now, to, now.length - to)
                        .array();
            }

            byte[] patch = Patch.between(old, now);

            assertThat(Patch.apply(old, patch)).isEqualTo(now);
            assertThat(patch.length).isLessThan(30 + 80 * edits);
        }
    }

    @Test
    void aPatchForOtherBytesIsRefused() {
        byte[] patch = Patch.between(new byte[100], new byte[100]);

        assertThatThrownBy(() -> Patch.apply(new byte[10], patch)).isInstanceOf(IOException.class);
    }
}
