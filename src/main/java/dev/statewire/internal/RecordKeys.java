package dev.statewire.internal;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.KeyDeserializer;
import com.fasterxml.jackson.databind.SerializationConfig;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.deser.std.StdKeyDeserializers;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.ser.BeanSerializerModifier;
import com.fasterxml.jackson.databind.ser.std.StdKeySerializers;
import java.io.IOException;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Lets a record be the key of a map in JSON. Jackson writes such a key as it prints, {@code Cell[x=1, y=2]}, and this
 * reads that. Where the printed form would be read as another record, the key is the record's JSON.
 */
final class RecordKeys extends SimpleModule {
    /** As one prints. */
    private static final Pattern ENTITY = Pattern.compile("#-?\\d{1,18}");

    /** A bracket, or the comma before a field. */
    private static final Pattern MARK = Pattern.compile("[\\[\\]]|, (?=\\p{javaJavaIdentifierPart}+=)");

    @Override
    public void setupModule(SetupContext context) {
        context.addKeyDeserializers(RecordKeys::reader);
        context.addBeanSerializerModifier(new BeanSerializerModifier() {
            @Override
            public JsonSerializer<?> modifyKeySerializer(
                    SerializationConfig config, JavaType type, BeanDescription bean, JsonSerializer<?> usual) {
                return usual instanceof StdKeySerializers.Default && type.isRecordType() ? new Writer() : usual;
            }
        });
    }

    private static @Nullable KeyDeserializer reader(JavaType type, DeserializationConfig config, BeanDescription bean)
            throws JsonMappingException {
        if (!type.isRecordType() || type.getRawClass().isAnnotationPresent(JsonDeserialize.class)) {
            return null;
        }
        KeyDeserializer usual = StdKeyDeserializers.findStringBasedKeyDeserializer(config, type);
        return new KeyDeserializer() {
            @Override
            public @Nullable Object deserializeKey(String key, DeserializationContext context) throws IOException {
                try {
                    if (isPrinted(key, type.getRawClass())) {
                        return parse(key, type.getRawClass());
                    }
                    return usual == null || key.startsWith("{\"")
                            ? Json.mapper().readValue(key, type)
                            : usual.deserializeKey(key, context);
                } catch (IOException e) {
                    throw context.weirdKeyException(type.getRawClass(), key, Json.problem(e));
                }
            }
        };
    }

    private static final class Writer extends JsonSerializer<Object> {
        @Override
        public void serialize(Object key, JsonGenerator json, SerializerProvider provider) throws IOException {
            String text = key.toString();
            json.writeFieldName(
                    !isPrinted(text, key.getClass()) || readsBack(text, key)
                            ? text
                            : Json.mapper().writeValueAsString(key));
        }

        private static boolean readsBack(String text, Object key) {
            try {
                return key.equals(parse(text, key.getClass()));
            } catch (IOException e) {
                return false;
            }
        }
    }

    private static boolean isPrinted(String text, Class<?> type) {
        return text.startsWith(type.getSimpleName() + "[") && text.endsWith("]");
    }

    private static Object parse(String printed, Class<?> type) throws IOException {
        return Json.mapper().treeToValue(tree(printed, type), type);
    }

    /** As JSON with the same names, so that fields may come and go as in any other record. */
    private static JsonNode tree(String text, Class<?> type) {
        JsonNodeFactory json = JsonNodeFactory.instance;
        if (text.equals("null")) {
            return json.nullNode();
        } else if (type.isRecord() && ENTITY.matcher(text).matches()) {
            return json.numberNode(Long.parseLong(text.substring(1)));
        } else if (!type.isRecord() || !isPrinted(text, type)) {
            return json.textNode(text);
        }
        ObjectNode record = json.objectNode();
        for (String field : fields(text.substring(text.indexOf('[') + 1, text.length() - 1))) {
            String[] nameAndValue = field.split("=", 2);
            Class<?> fieldType = Arrays.stream(type.getRecordComponents())
                    .filter(part -> part.getName().equals(nameAndValue[0]))
                    .<Class<?>>map(RecordComponent::getType)
                    .findFirst()
                    .orElse(String.class);
            record.set(nameAndValue[0], tree(nameAndValue[nameAndValue.length - 1], fieldType));
        }
        return record;
    }

    /** Each {@code name=value}, leaving nested records whole. */
    private static List<String> fields(String all) {
        List<String> fields = new ArrayList<>();
        int depth = 0;
        int start = 0;
        for (Matcher mark = MARK.matcher(all); mark.find(); ) {
            if (mark.group().length() == 1) {
                depth += mark.group().equals("[") ? 1 : -1;
            } else if (depth == 0) {
                fields.add(all.substring(start, mark.start()));
                start = mark.end();
            }
        }
        fields.add(all.substring(start));
        return fields;
    }
}
