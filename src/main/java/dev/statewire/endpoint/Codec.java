package dev.statewire.endpoint;

import java.io.IOException;
import java.lang.reflect.Type;

/** Turns messages into bytes and back. The type's name travels outside these bytes. Used from many threads. */
public interface Codec {
    /** The default: readable in a browser's network tab. */
    static Codec json() {
        return JacksonCodec.JSON;
    }

    /** The same fields in binary. */
    static Codec cbor() {
        return JacksonCodec.CBOR;
    }

    /** Compared in the handshake. Only a codec that writes JSON may be named {@code json}. */
    String name();

    /** Encodes a value that the other side will decode as {@code type}. */
    byte[] encode(Object value, Type type) throws IOException;

    /** Decodes a message type that the endpoint declares, or the answer to one. */
    Object decode(byte[] bytes, int offset, int length, Type type) throws IOException;

    /** This codec, refusing to decode what is nested deeper. The server calls it with its limit. */
    default Codec withMaxNesting(int depth) {
        return this;
    }
}
