package dev.statewire.graph;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.statewire.data.FormerNames;
import dev.statewire.graph.Shape.Kind;
import dev.statewire.internal.Lazy;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.objenesis.instantiator.ObjectInstantiator;
import org.objenesis.strategy.StdInstantiatorStrategy;

/** The fields of one of the application's classes or records, and the way to make an empty one. */
final class Fields {
    /** The last part of a class that extends one of the {@link Containers}. */
    static final String CONTENTS = "(contents)";

    private static final ClassValue<Fields> OF_CLASS = new ClassValue<>() {
        @Override
        protected Fields computeValue(Class<?> type) {
            return new Fields(type);
        }
    };

    final Class<?> type;
    final Shape shape;

    /** In the order of the shape's names. */
    final List<Field> stored = new ArrayList<>();

    /** Those that are transient, unless Jackson is told to write them, and those that it is told to ignore. */
    final List<Field> skipped = new ArrayList<>();

    /** What reports call each stored field. */
    final List<String> labels;

    /** A record's canonical one, or a class's with no parameters; null if it has none. */
    final @Nullable Constructor<?> constructor;

    /** Empty unless it is a record. */
    final List<RecordComponent> components;

    /** Those of the {@link #accessors} that are stored, after the fields. */
    final List<Accessors.Property> properties;

    private final Supplier<Accessors> accessors;
    private final Map<String, Integer> places = new HashMap<>();
    private final Supplier<ObjectInstantiator<?>> instantiator;

    private Fields(Class<?> type) {
        this.type = type;
        List<String> names = new ArrayList<>();
        for (Field field : Form.ownLineage(type)
                .flatMap(each -> Arrays.stream(each.getDeclaredFields()))
                .filter(field -> !Modifier.isStatic(field.getModifiers()))
                .toList()) {
            field.setAccessible(true);
            JsonIgnore ignore = field.getAnnotation(JsonIgnore.class);
            boolean isTransient =
                    Modifier.isTransient(field.getModifiers()) && !field.isAnnotationPresent(JsonProperty.class);
            if (isTransient || (ignore != null && ignore.value())) {
                skipped.add(field);
            } else {
                String name = field.getName();
                while (names.contains(name)) {
                    name = "super." + name;
                }
                places.put(name, stored.size());
                names.add(name);
                stored.add(field);
            }
        }
        for (int place = 0; place < stored.size(); place++) {
            for (String former : formerNames(stored.get(place))) {
                places.putIfAbsent(former, place);
            }
        }
        this.accessors = new Lazy<>(() -> new Accessors(type, stored));
        boolean hidesData =
                !skipped.isEmpty() || stored.stream().map(Field::getType).anyMatch(Fields::isClosedClass);
        this.properties = hidesData && !type.isRecord() ? accessors.get().properties : List.of();
        properties.forEach(property -> names.add(property.name()));
        if (Containers.baseOf(type) != null) {
            names.add(CONTENTS);
        }
        this.shape = new Shape(
                type.isRecord() ? Kind.RECORD : Kind.OBJECT, type.getName(), Form.depthOf(type), List.copyOf(names));
        this.labels = stored.stream()
                .map(field -> field.getDeclaringClass().getName() + "." + field.getName())
                .toList();
        this.components = type.isRecord() ? List.of(type.getRecordComponents()) : List.of();
        this.constructor = constructorOf(type, components);
        this.instantiator = new Lazy<>(() -> new StdInstantiatorStrategy().newInstantiatorOf(type));
    }

    private static boolean isClosedClass(Class<?> declared) {
        return !declared.isPrimitive() && !declared.isInterface() && Form.of(declared) == Form.UNSTORABLE;
    }

    Accessors accessors() {
        return accessors.get();
    }

    /** Throws {@link java.lang.reflect.InaccessibleObjectException} if its module keeps them closed. */
    static Fields of(Class<?> type) {
        return OF_CLASS.get(type);
    }

    static List<String> formerNames(AnnotatedElement element) {
        FormerNames former = element.getAnnotation(FormerNames.class);
        return former == null ? List.of() : List.of(former.value());
    }

    private static @Nullable Constructor<?> constructorOf(Class<?> type, List<RecordComponent> components) {
        try {
            Constructor<?> constructor = type.getDeclaredConstructor(
                    components.stream().map(RecordComponent::getType).toArray(Class<?>[]::new));
            constructor.setAccessible(true);
            return constructor;
        } catch (NoSuchMethodException none) {
            return null;
        }
    }

    /** Where the field with this name, or former name, is in {@link #stored}; -1 if there is none. */
    int placeOf(String name) {
        return places.getOrDefault(name, -1);
    }

    /** What the field holds in this object; null if that is not of this class. */
    @Nullable
    Object valueIn(@Nullable Object model, Field field) {
        return model != null && type.isInstance(model) ? get(field, model) : null;
    }

    /** One whose constructor has not run. */
    Object blank() {
        return instantiator.get().newInstance();
    }

    static @Nullable Object get(Field field, Object owner) {
        try {
            return field.get(owner);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException("the field was opened", e);
        }
    }

    static void set(Field field, Object owner, @Nullable Object value) {
        try {
            field.set(owner, value);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException("the field was opened", e);
        }
    }
}
