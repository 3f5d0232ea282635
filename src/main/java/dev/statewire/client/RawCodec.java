package dev.statewire.client;

import java.io.IOException;

/** The messages of a WebSocket server that is not Statewire. Text is passed as UTF-8. */
public interface RawCodec<U, D> {
    byte[] encode(U message) throws IOException;

    /** Whether this message goes out as text, not as binary. */
    default boolean isText(U message) {
        return true;
    }

    /** Whatever it throws becomes an {@link Undecodable} event. */
    D decode(byte[] payload, boolean text) throws IOException;
}
