package dev.statewire.internal;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.KeyDeserializer;
import com.fasterxml.jackson.databind.SerializationConfig;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.deser.std.StdKeyDeserializers;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.BeanSerializerModifier;
import com.fasterxml.jackson.databind.ser.std.StdKeySerializers;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Lets a record be the key of a map in JSON. Jackson writes such a key as it prints, {@code Cell[x=1, y=2]}, and this
 * reads that. Where the printed form would be read as another record, the key is the record's JSON.
 */
final class RecordKeys extends SimpleModule {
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
                    return isPrinted(key, type.getRawClass())
                            ? parse(key, type.getRawClass())
                            : usual != null && !isJson(key)
                                    ? usual.deserializeKey(key, context)
                                    : Json.mapper().readValue(key, type);
                } catch (IOException | ReflectiveOperationException | RuntimeException e) {
                    throw context.weirdKeyException(type.getRawClass(), key, Json.problem(e));
                }
            }
        };
    }

    private static boolean isJson(String key) {
        return key.startsWith("{\"") && key.endsWith("}");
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
            } catch (ReflectiveOperationException | RuntimeException e) {
                return false;
            }
        }
    }

    private static boolean isPrinted(String text, Class<?> type) {
        return text.startsWith(type.getSimpleName() + "[") && text.endsWith("]");
    }

    private static @Nullable Object parse(String text, Class<?> type) throws ReflectiveOperationException {
        if (text.equals("null")) {
            return null;
        } else if (!type.isRecord()) {
            return Json.mapper().convertValue(text, type);
        } else if (!isPrinted(text, type)) {
            return Json.mapper().convertValue(Long.valueOf(text.substring(1)), type); // An entity prints as #7.
        }
        RecordComponent[] parts = type.getRecordComponents();
        @Nullable Object[] values = new Object[parts.length];
        int from = type.getSimpleName().length() + 1;
        for (int i = 0; i < parts.length; i++) {
            from += parts[i].getName().length() + 1;
            int to = i + 1 < parts.length ? endOfValue(text, from, parts[i + 1].getName()) : text.length() - 1;
            values[i] = parse(text.substring(from, to), parts[i].getType());
            from = to + 2;
        }
        Constructor<?> canonical = type.getDeclaredConstructor(
                Arrays.stream(parts).map(RecordComponent::getType).toArray(Class<?>[]::new));
        canonical.setAccessible(true);
        return canonical.newInstance(values);
    }

    private static int endOfValue(String text, int from, String nextName) {
        String next = ", " + nextName + "=";
        int at = from;
        for (int depth = 0; depth > 0 || !text.startsWith(next, at); at++) {
            depth += text.charAt(at) == '[' ? 1 : text.charAt(at) == ']' ? -1 : 0;
        }
        return at;
    }
}
