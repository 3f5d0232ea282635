package dev.statewire.graph;

import dev.statewire.graph.Shape.Kind;
import java.io.Externalizable;
import java.io.Serializable;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** How the objects of a class are stored. */
enum Form {
    LEAF,
    ENUM,
    ARRAY,
    /** One of the JDK's {@link Containers}, or an anonymous subclass of one. */
    CONTAINER,
    WRAPPER,
    /** Field by field. */
    FIELDS,
    /** By Java's own serialization: the JDK's other classes, whose fields are closed, and libraries that rely on it. */
    SERIALIZED,
    /** Part of another collection, such as a key set, of which only a copy can be stored. */
    VIEW,
    UNSTORABLE;

    private static final Set<String> SERIALIZATION_HOOKS = Set.of("writeObject", "writeReplace");

    private static final ClassValue<Form> OF_CLASS = new ClassValue<>() {
        @Override
        protected Form computeValue(Class<?> type) {
            return classify(type);
        }
    };

    private static final ClassValue<Shape> SHAPES = new ClassValue<>() {
        @Override
        protected Shape computeValue(Class<?> type) {
            return new Shape(type.isEnum() ? Kind.ENUM : type.isArray() ? Kind.ARRAY : Kind.SERIALIZED, type.getName());
        }
    };

    static Form of(Class<?> type) {
        return OF_CLASS.get(type);
    }

    /** Of an enum, an array or a serialized class. */
    static Shape shapeOf(Class<?> type) {
        return SHAPES.get(type);
    }

    private static Form classify(Class<?> type) {
        Class<?> base = jdkClassOf(type);
        if (Kryos.isLeaf(type)) {
            return LEAF;
        } else if (Enum.class.isAssignableFrom(type)) {
            return ENUM;
        } else if (type.isArray()) {
            return ARRAY;
        } else if (Wrapper.of(type) != null) {
            return WRAPPER;
        } else if (Containers.baseOf(type) != null && (type == base || type.isAnonymousClass())) {
            return CONTAINER;
        } else if (Unstorable.adviceFor(type) != null) {
            return UNSTORABLE;
        } else if (type == Object.class || (type != base && !serializesItself(type) && hasOpenFields(type, base))) {
            return FIELDS;
        } else if (Serializable.class.isAssignableFrom(type)) {
            return SERIALIZED;
        }
        return Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type) ? VIEW : UNSTORABLE;
    }

    /** Whether the JDK's class that it extends has no state of its own, or only that of a container. */
    private static boolean hasOpenFields(Class<?> type, Class<?> base) {
        boolean stateless = lineage(base)
                .flatMap(each -> Arrays.stream(each.getDeclaredFields()))
                .allMatch(field -> (field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) != 0);
        return base == Object.class
                || (stateless && Modifier.isAbstract(base.getModifiers()))
                || Containers.baseOf(type) != null;
    }

    /** Whether it keeps its data in transient fields, and writes them by hand, as Guava's collections do. */
    private static boolean serializesItself(Class<?> type) {
        return Serializable.class.isAssignableFrom(type)
                && ownLineage(type)
                        .flatMap(each -> Arrays.stream(each.getDeclaredFields()))
                        .anyMatch(field ->
                                Modifier.isTransient(field.getModifiers()) && !Modifier.isStatic(field.getModifiers()))
                && (Externalizable.class.isAssignableFrom(type)
                        || ownLineage(type)
                                .flatMap(each -> Arrays.stream(each.getDeclaredMethods()))
                                .anyMatch(method -> SERIALIZATION_HOOKS.contains(method.getName())));
    }

    static boolean isJdk(Class<?> type) {
        ClassLoader loader = type.getClassLoader();
        return loader == null || loader.equals(ClassLoader.getPlatformClassLoader());
    }

    /** The class itself, or the nearest that it extends, of those in the JDK. */
    static Class<?> jdkClassOf(Class<?> type) {
        return lineage(type).filter(Form::isJdk).findFirst().orElse(Object.class);
    }

    static int depthOf(Class<?> type) {
        return (int) ownLineage(type).count();
    }

    /** The class and those that it extends, short of the JDK's. */
    static Stream<Class<?>> ownLineage(Class<?> type) {
        return lineage(type).filter(each -> !isJdk(each));
    }

    private static Stream<Class<?>> lineage(Class<?> type) {
        return Stream.<Class<?>>iterate(type, each -> each != null, Class::getSuperclass);
    }
}
