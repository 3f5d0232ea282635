package dev.statewire.room.persistence;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.module.SimpleModule;
import dev.statewire.internal.Wtf8;
import java.io.IOException;

/** CBOR's text is UTF-8, so a string with half of a surrogate pair is stored as bytes. It must not be a map's key. */
final class Wtf8Module extends SimpleModule {
    Wtf8Module() {
        addSerializer(String.class, new JsonSerializer<>() {
            @Override
            public void serialize(String text, JsonGenerator out, SerializerProvider provider) throws IOException {
                if (Wtf8.isWellFormed(text)) {
                    out.writeString(text);
                } else {
                    out.writeBinary(Wtf8.encode(text));
                }
            }
        });
        addDeserializer(String.class, new JsonDeserializer<>() {
            @Override
            public String deserialize(JsonParser in, DeserializationContext context) throws IOException {
                return in.getEmbeddedObject() instanceof byte[] bytes ? Wtf8.decode(bytes) : in.getText();
            }
        });
    }
}
