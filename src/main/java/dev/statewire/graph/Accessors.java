package dev.statewire.graph;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.introspect.AnnotatedParameter;
import com.fasterxml.jackson.databind.introspect.AnnotatedWithParams;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import dev.statewire.internal.Json;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A class's setters and creator, as Jackson finds them. A class that was written for format 1 may rely on them to work
 * out the fields that are not stored, so they run for one that has such fields, and for no other.
 */
final class Accessors {
    /** A property with no stored field of its own, which may be all that reaches a transient one. */
    record Property(String name, Method getter, Method setter) {
        @Nullable
        Object get(Object owner) {
            return call(getter, owner);
        }

        void set(Object owner, @Nullable Object value) {
            if (!Objects.equals(get(owner), value)) {
                call(setter, owner, value);
            }
        }
    }

    final List<Property> properties = new ArrayList<>();
    private final Map<Field, Method> setters = new HashMap<>();
    private final Map<Integer, Field> arguments = new TreeMap<>();
    private @Nullable AnnotatedWithParams creator;

    Accessors(Class<?> type, List<Field> stored) {
        ObjectMapper mapper = Json.mapper();
        Map<String, Field> fields = new HashMap<>();
        stored.forEach(field -> fields.putIfAbsent(field.getName(), field));
        try {
            BeanDescription bean = mapper.getDeserializationConfig().introspect(mapper.constructType(type));
            bean.findProperties().forEach(property -> add(property, fields.get(property.getInternalName())));
            bean.getFactoryMethods().stream()
                    .filter(factory ->
                            creator == null && factory.hasAnnotation(JsonCreator.class) && stored.size() == 1)
                    .forEach(factory -> takes(factory.getParameter(0), stored.get(0))); // A wrapper of one value.
        } catch (IllegalArgumentException notForJackson) {
            // Then it never relied on them.
        }
    }

    private void add(BeanPropertyDefinition property, @Nullable Field field) {
        AnnotatedParameter parameter = property.getConstructorParameter();
        if (field != null && parameter != null) {
            takes(parameter, field);
        } else if (field != null && property.hasSetter()) {
            setters.put(field, opened(property.getSetter().getAnnotated()));
        } else if (field == null && property.hasSetter() && property.hasGetter()) {
            properties.add(new Property(
                    property.getName() + "()",
                    opened(property.getGetter().getAnnotated()),
                    opened(property.getSetter().getAnnotated())));
        }
    }

    private void takes(AnnotatedParameter parameter, Field field) {
        creator = parameter.getOwner();
        creator.fixAccess(true);
        arguments.put(parameter.getIndex(), field);
    }

    private static Method opened(Method method) {
        method.setAccessible(true);
        return method;
    }

    boolean hasSetter(Field field) {
        return setters.containsKey(field);
    }

    /** The caller then sets the field itself, whatever the setter has made of it. */
    void callSetter(Field field, Object owner, @Nullable Object value) {
        Method setter = setters.get(field);
        if (setter != null) {
            call(setter, owner, value);
        }
    }

    private static @Nullable Object call(Method accessor, Object owner, @Nullable Object... arguments) {
        try {
            return accessor.invoke(owner, arguments);
        } catch (ReflectiveOperationException | IllegalArgumentException refused) {
            return null; // The stored fields are set all the same.
        }
    }

    /** Another object with this one's values, from its creator; null if there is none, or it refuses them. */
    @Nullable
    Object create(Object like) {
        try {
            return creator == null
                    ? null
                    : creator.call(arguments.values().stream()
                            .map(field -> Fields.get(field, like))
                            .toArray());
        } catch (Exception refused) {
            return null;
        }
    }
}
