package dev.statewire.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

/** What takes any bytes from a client, and a valid input for it. Only a fault of the reader's own may be thrown. */
public record Reader(byte[] sample, Read read) {
    public interface Read {
        void accept(byte[] bytes) throws Exception;
    }

    public Reader(String sample, Read read) {
        this(sample.getBytes(UTF_8), read);
    }
}
