package dev.statewire.internal;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.io.IOContext;
import com.fasterxml.jackson.core.json.ByteSourceJsonBootstrapper;
import com.fasterxml.jackson.core.json.ReaderBasedJsonParser;
import com.fasterxml.jackson.core.sym.ByteQuadsCanonicalizer;
import com.fasterxml.jackson.core.sym.CharsToNameCanonicalizer;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.util.concurrent.ThreadLocalRandom;

/**
 * JSON for input that anyone can send. Jackson remembers thousands of field names, however long, and without that table it
 * reads bytes through a slower parser. So this keeps the table, and now and then begins a new one.
 */
@SuppressWarnings("serial")
public final class ForgetfulJsonFactory extends JsonFactory {
    /** How much input one table sees, on average. Chance stands in for a counter that all threads would write to. */
    private static final int BYTES_PER_TABLE = 256 * 1024;

    private record Names(ByteQuadsCanonicalizer ofBytes, CharsToNameCanonicalizer ofChars) {}

    private volatile Names names;

    public ForgetfulJsonFactory() {
        super(JsonFactory.builder().disable(Feature.INTERN_FIELD_NAMES).build(), null);
        names = noNames();
    }

    private Names noNames() {
        return new Names(ByteQuadsCanonicalizer.createRoot(), CharsToNameCanonicalizer.createRoot(this));
    }

    private Names namesFor(int length) {
        Names now = names;
        if (ThreadLocalRandom.current().nextInt(BYTES_PER_TABLE) < length) {
            names = noNames();
        }
        return now;
    }

    @Override
    protected JsonParser _createParser(byte[] bytes, int offset, int length, IOContext context) throws IOException {
        return parser(new ByteSourceJsonBootstrapper(context, bytes, offset, length), namesFor(length));
    }

    @Override
    protected JsonParser _createParser(InputStream in, IOContext context) throws IOException {
        return parser(new ByteSourceJsonBootstrapper(context, in), noNames());
    }

    private JsonParser parser(ByteSourceJsonBootstrapper source, Names known) throws IOException {
        return source.constructParser(
                _parserFeatures, _objectCodec, known.ofBytes(), known.ofChars(), _factoryFeatures);
    }

    @Override
    protected JsonParser _createParser(char[] text, int offset, int length, IOContext context, boolean recyclable) {
        return new ReaderBasedJsonParser(
                context,
                _parserFeatures,
                null,
                _objectCodec,
                namesFor(length).ofChars().makeChild(),
                text,
                offset,
                offset + length,
                recyclable);
    }

    @Override
    protected JsonParser _createParser(Reader in, IOContext context) {
        return new ReaderBasedJsonParser(
                context, _parserFeatures, in, _objectCodec, noNames().ofChars().makeChild());
    }

    @Override
    public String getFormatName() {
        return FORMAT_NAME_JSON;
    }

    @Override
    public JsonFactory copy() {
        return new ForgetfulJsonFactory().setStreamReadConstraints(streamReadConstraints());
    }
}
