package dev.statewire.graph;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** For classes written for Jackson, whose setters or creator work out their transient fields. */
final class JacksonHabits {
    private JacksonHabits() {}

    /** The caller then sets the fields themselves, whatever the setters have made of them. */
    static void callSetters(Fields fields, Object object, Map<Field, @Nullable Object> values) {
        if (!fields.skipped.isEmpty() && fields.constructor != null) {
            values.forEach((field, value) -> callSetter(field, object, value));
        }
    }

    private static void callSetter(Field field, Object object, @Nullable Object value) {
        String name = "set" + Character.toUpperCase(field.getName().charAt(0))
                + field.getName().substring(1);
        try {
            Method setter = field.getDeclaringClass().getDeclaredMethod(name, field.getType());
            setter.setAccessible(true);
            setter.invoke(object, value);
        } catch (ReflectiveOperationException noneOrRefused) {
            // The field is set all the same.
        }
    }

    /** Another object with this one's values, from a constructor that names its fields; null if there is none. */
    static @Nullable Object create(Fields fields, Object like) {
        for (Constructor<?> constructor : fields.type.getDeclaredConstructors()) {
            int[] places = Arrays.stream(constructor.getParameters())
                    .map(parameter -> parameter.getAnnotation(JsonProperty.class))
                    .mapToInt(property -> property == null ? -1 : fields.placeOf(property.value()))
                    .toArray();
            if (Arrays.stream(places).allMatch(place -> place >= 0)) {
                try {
                    constructor.setAccessible(true);
                    return constructor.newInstance(Arrays.stream(places)
                            .mapToObj(place -> Fields.get(fields.stored.get(place), like))
                            .toArray());
                } catch (ReflectiveOperationException | IllegalArgumentException refused) {
                    return null;
                }
            }
        }
        return null;
    }
}
