package dev.statewire.fuzz;

import static org.assertj.core.api.Assertions.assertThatNoException;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ReadersTest {
    @ParameterizedTest
    @EnumSource
    void damagedInputIsRefusedWithinTheLimits(Readers readers) {
        Random random = new Random(1);
        for (byte[] sample : readers.samples()) {
            for (int run = 0; run < readers.runs / 36; run++) {
                byte[] input = Arrays.copyOf(
                        sample, random.nextBoolean() ? sample.length : random.nextInt(2, sample.length + 9));
                for (int changes = random.nextInt(4); changes > 0; changes--) {
                    input[random.nextInt(1, input.length)] = (byte) (random.nextBoolean() ? 0xff : random.nextInt());
                }
                assertThatNoException()
                        .as(() -> HexFormat.of().formatHex(input))
                        .isThrownBy(() -> readers.read(input));
            }
        }
    }
}
