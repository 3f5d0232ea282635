package dev.statewire.graph;

import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.introspect.AnnotatedConstructor;
import com.fasterxml.jackson.databind.introspect.AnnotatedMember;
import com.fasterxml.jackson.databind.introspect.AnnotatedMethod;
import com.fasterxml.jackson.databind.introspect.AnnotatedParameter;
import com.fasterxml.jackson.databind.introspect.AnnotatedWithParams;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Json;
import java.lang.reflect.Field;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A class's getters, setters and creator, as Jackson finds them. A class that was written for format 1 may rely on them
 * to reach, or to work out, the fields that are not stored. One that throws counts as if it were not there.
 */
final class Accessors {
    /** One with no stored field of its own, which may be all that reaches a transient one. */
    record Property(String name, Type type, AnnotatedMember getter, BiConsumer<Object, Object> setter) {
        @Nullable
        Object get(Object owner) {
            return attempt(() -> getter.getValue(owner));
        }

        void set(Object owner, Object value) {
            attempt(Executors.callable(() -> setter.accept(owner, value)));
        }
    }

    private static final String WHOLE = "@JsonValue";

    final List<Property> properties = new ArrayList<>();

    private final Class<?> type;
    private final Map<Field, AnnotatedMember> setters = new HashMap<>();

    /** By its place among the creator's parameters, the name of a field or a property. */
    private final Map<Integer, String> arguments = new HashMap<>();

    private @Nullable AnnotatedWithParams creator;
    private boolean isOneValue;

    Accessors(Class<?> type, List<Field> stored) {
        this.type = type;
        ObjectMapper mapper = Json.mapper();
        Map<String, Field> fields = new HashMap<>();
        stored.forEach(field -> fields.putIfAbsent(field.getName(), field));
        try {
            BeanDescription bean = mapper.getDeserializationConfig().introspect(mapper.constructType(type));
            AnnotatedMember whole = bean.findJsonValueAccessor();
            isOneValue = whole != null;
            if (whole != null) {
                add(WHOLE, whole, (owner, value) -> {});
            }
            bean.findProperties().forEach(property -> add(property, fields.get(property.getInternalName())));
            addAny(bean.findAnyGetter(), bean.findAnySetterAccessor());
        } catch (IllegalArgumentException notForJackson) {
            // Then it never relied on them.
        }
    }

    private void add(BeanPropertyDefinition property, @Nullable Field field) {
        AnnotatedParameter parameter = property.getConstructorParameter();
        String name = field != null ? field.getName() : property.getName() + "()";
        if (parameter != null) {
            creator = opened(parameter.getOwner());
            arguments.put(parameter.getIndex(), name);
            if (field == null && property.hasGetter()) {
                add(name, property.getGetter(), (owner, value) -> {});
            }
        } else if (field != null && property.hasSetter()) {
            setters.put(field, opened(property.getSetter()));
        } else if (property.hasSetter() && property.hasGetter()) {
            add(name, property.getGetter(), opened(property.getSetter())::setValue);
        }
    }

    private void addAny(@Nullable AnnotatedMember getter, @Nullable AnnotatedMember setter) {
        if (getter == null || setter == null) {
            return;
        }
        opened(setter);
        add("@JsonAnyGetter", getter, (owner, map) -> {
            Map<?, ?> entries = new LinkedHashMap<>((Map<?, ?>) map);
            if (setter instanceof AnnotatedMethod put) {
                entries.forEach((key, value) -> attempt(() -> put.callOnWith(owner, key, value)));
            } else {
                setter.setValue(owner, map);
            }
        });
    }

    private void add(String name, AnnotatedMember getter, BiConsumer<Object, Object> setter) {
        properties.add(new Property(name, getter.getType(), opened(getter), setter));
    }

    private static <M extends AnnotatedMember> M opened(M member) {
        member.fixAccess(true);
        return member;
    }

    private static @Nullable Object attempt(Callable<?> accessor) {
        try {
            return accessor.call();
        } catch (Exception refused) {
            Causes.chain(refused).forEach(Causes::passOnIfFatal);
            return null;
        }
    }

    boolean hasSetter(Field field) {
        return setters.containsKey(field);
    }

    void callSetter(Field field, Object owner, @Nullable Object value) {
        AnnotatedMember setter = Objects.requireNonNull(setters.get(field));
        attempt(Executors.callable(() -> setter.setValue(owner, value)));
    }

    boolean hasCreator() {
        return isOneValue || creator != null;
    }

    /** Whether the creator is all that brings some property back. */
    boolean creatorTakesProperties() {
        return isOneValue || properties.stream().map(Property::name).anyMatch(arguments::containsValue);
    }

    /** Whether what {@link #create} gives is new. A factory may give a constant. */
    boolean createsAnew() {
        return !isOneValue && creator instanceof AnnotatedConstructor;
    }

    /**
     * Null if the creator refuses the values.
     *
     * @param stored gives the value of a field or a property, by its name
     */
    @Nullable
    Object create(Function<String, @Nullable Object> stored) {
        if (isOneValue) {
            return attempt(() -> Json.mapper().convertValue(stored.apply(WHOLE), type));
        }
        AnnotatedWithParams maker = Objects.requireNonNull(creator);
        return attempt(() -> maker.call(IntStream.range(0, maker.getParameterCount())
                .mapToObj(at -> stored.apply(arguments.getOrDefault(at, "")))
                .toArray()));
    }
}
