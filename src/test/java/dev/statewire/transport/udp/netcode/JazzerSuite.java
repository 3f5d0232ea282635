package dev.statewire.transport.udp.netcode;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.internal.Text;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A bounded, coverage-guided run over the readers. It needs Jazzer's native library, so plain builds leave it out. */
class JazzerSuite {
    private static final int RUNS = 150_000;

    @Test
    void findsNoInputThatBreaksAReader(@TempDir Path directory) throws Exception {
        Path corpus = Files.createDirectory(directory.resolve("corpus"));
        for (byte[] sample : Readers.samples()) {
            Files.write(corpus.resolve("sample-" + sample[0]), sample);
        }
        Path log = directory.resolve("log");
        Process jazzer = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        "com.code_intelligence.jazzer.Jazzer",
                        "--target_class=" + Readers.class.getName(),
                        "--instrumentation_includes=dev.statewire.**",
                        "--custom_hook_includes=dev.statewire.**",
                        "-seed=1",
                        "-runs=" + RUNS,
                        "-max_len=1400",
                        corpus.toString())
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        boolean ended = jazzer.waitFor(5, MINUTES);
        jazzer.destroyForcibly();
        String output = Text.decode(Files.readAllBytes(log));
        assertThat(ended).isTrue();
        assertThat(output.substring(Math.max(0, output.length() - 6000))).contains("Done " + RUNS + " runs");
    }
}
