package dev.statewire.fuzz;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.internal.Text;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A bounded, coverage-guided run over the readers. It needs Jazzer's native library, so plain builds leave it out. */
class JazzerSuite {
    /** For a longer run than the build's. */
    private static final int TIMES = Integer.getInteger("fuzz.times", 1);

    @ParameterizedTest
    @EnumSource
    void findsNoInputThatBreaksAReader(Readers readers, @TempDir Path directory) throws Exception {
        Path corpus = Files.createDirectory(directory.resolve("corpus"));
        for (byte[] sample : readers.samples()) {
            Files.write(corpus.resolve("sample-" + sample[0]), sample);
        }
        Path log = directory.resolve("log");
        Process jazzer = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-D" + Readers.PROPERTY + "=" + readers,
                        "-cp",
                        System.getProperty("java.class.path"),
                        "com.code_intelligence.jazzer.Jazzer",
                        "--target_class=" + Readers.class.getName(),
                        "--instrumentation_includes=dev.statewire.**",
                        "--custom_hook_includes=dev.statewire.**",
                        "-seed=1",
                        "-runs=" + TIMES * readers.runs,
                        "-max_len=1400",
                        corpus.toString())
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        boolean ended = jazzer.waitFor(5L * TIMES, MINUTES);
        jazzer.destroyForcibly();
        String output = Text.decode(Files.readAllBytes(log));
        assertThat(ended).isTrue();
        assertThat(output.substring(Math.max(0, output.length() - 6000)))
                .contains("Done " + TIMES * readers.runs + " runs");
    }
}
