package dev.statewire.update.fetch;

import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import dev.statewire.update.FeedException;
import dev.statewire.update.FeedException.Fault;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import java.util.zip.GZIPInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/** Reads a reply's body and undoes its content coding, giving up at the first byte past the limit. */
final class BoundedBody {
    static final int MAX_BYTES = 1 << 20;

    /** Compression makes random bytes a little longer. */
    private static final int MAX_CODED_BYTES = MAX_BYTES + 8192;

    private static final int MAX_CODINGS = 4;

    private BoundedBody() {}

    static byte[] read(InputStream stream, @Nullable String contentEncoding) throws IOException, FeedException {
        String[] codings = contentEncoding == null
                ? new String[0]
                : contentEncoding.toLowerCase(Locale.ROOT).split(",", MAX_CODINGS);
        byte[] body = atMost(stream, codings.length == 0 ? MAX_BYTES : MAX_CODED_BYTES);
        for (int i = codings.length - 1; i >= 0; i--) {
            body = decode(body, codings[i].strip());
        }
        return body;
    }

    private static byte[] decode(byte[] coded, String coding) throws FeedException {
        InputStream in = new ByteArrayInputStream(coded);
        try {
            return switch (coding) {
                case "gzip", "x-gzip" -> gunzip(in);
                case "deflate" -> inflate(in, hasZlibHeader(coded));
                // Object stores pass on whatever the uploader typed into this header.
                case "", "identity", "none", "utf-8", "utf8", "aws-chunked" -> atMost(in, MAX_BYTES);
                default ->
                    throw new FeedException(
                            Fault.ENCODING, "the reply's Content-Encoding is " + Text.quoted(coding) + ", not gzip");
            };
        } catch (IOException e) {
            throw new FeedException(Fault.ENCODING, "the reply is not valid " + coding + ": " + Causes.describe(e), e);
        }
    }

    private static byte[] gunzip(InputStream in) throws IOException, FeedException {
        try (InputStream plain = new GZIPInputStream(in)) {
            return atMost(plain, MAX_BYTES);
        }
    }

    private static byte[] inflate(InputStream in, boolean zlib) throws IOException, FeedException {
        Inflater inflater = new Inflater(!zlib);
        try {
            return atMost(new InflaterInputStream(in, inflater), MAX_BYTES);
        } finally {
            inflater.end();
        }
    }

    // Some servers send "deflate" without the zlib wrapper that the standard asks for.
    private static boolean hasZlibHeader(byte[] coded) {
        return coded.length >= 2 && (coded[0] & 0x0f) == 8 && ((coded[0] & 0xff) << 8 | (coded[1] & 0xff)) % 31 == 0;
    }

    private static byte[] atMost(InputStream in, int limit) throws IOException, FeedException {
        byte[] bytes = in.readNBytes(limit + 1);
        if (bytes.length > limit) {
            throw new FeedException(Fault.TOO_LARGE, "the reply's body is over the limit of 1 MiB");
        }
        return bytes;
    }
}
