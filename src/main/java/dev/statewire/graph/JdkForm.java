package dev.statewire.graph;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.NotSerializableException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.lang.invoke.SerializedLambda;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One object in Java's own serialization, which reaches the fields that the JDK keeps closed. The collections and the
 * application's objects inside it stay in the graph, so that they keep their identity and can change their classes.
 */
final class JdkForm {
    /** Stands for an object in the graph. The name and the field are stored. */
    private record Part(int place) implements Serializable {}

    private JdkForm() {}

    /** The bytes, and after them the objects that they refer to. */
    static Object[] write(Object value) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        List<Object> parts = new ArrayList<>(List.of(bytes));
        try (ObjectOutputStream out = new ObjectOutputStream(bytes) {
            private boolean begun;

            {
                enableReplaceObject(true);
            }

            @Override
            protected Object replaceObject(Object inner) throws IOException {
                if (inner instanceof SerializedLambda) {
                    throw new NotSerializableException("it holds a lambda");
                }
                Form form = Form.of(inner.getClass());
                boolean inline = !begun
                        || form == Form.LEAF
                        || form == Form.ARRAY
                        || (form == Form.SERIALIZED && !(inner instanceof Collection || inner instanceof Map));
                begun = true;
                if (inline) {
                    return inner;
                }
                parts.add(inner);
                return new Part(parts.size() - 1);
            }
        }) {
            out.writeObject(value);
        }
        parts.set(0, bytes.toByteArray());
        return parts.toArray();
    }

    /** @param parts as {@link #write} gave them */
    static Object read(List<@Nullable Object> parts, Types types) throws IOException, ClassNotFoundException {
        try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream((byte[]) parts.get(0))) {
            {
                enableResolveObject(true);
            }

            @Override
            protected Class<?> resolveClass(ObjectStreamClass stored) throws IOException, ClassNotFoundException {
                Class<?> type = types.load(stored.getName());
                return type != null ? type : super.resolveClass(stored);
            }

            @Override
            protected @Nullable Object resolveObject(Object inner) {
                return inner instanceof Part part ? parts.get(part.place()) : inner;
            }
        }) {
            return in.readObject();
        }
    }

    /** The enum of an empty {@code EnumSet} or {@code EnumMap}, which only its serialized form tells. */
    static Class<?> enumIn(Object empty) {
        List<Class<?>> enums = new ArrayList<>();
        try (ObjectOutputStream out = new ObjectOutputStream(OutputStream.nullOutputStream()) {
            @Override
            protected void annotateClass(Class<?> type) {
                if (type.isEnum()) {
                    enums.add(type);
                }
            }
        }) {
            out.writeObject(empty);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return enums.get(0);
    }

    /** Tried on a copy, since the map does not tell. */
    @SuppressWarnings("NonApiType") // It is about this very class.
    static boolean ordersByAccess(LinkedHashMap<?, ?> map) {
        @SuppressWarnings("unchecked") // Only a copy gets other keys.
        Map<Object, Object> copy = (Map<Object, Object>) map.clone();
        try {
            for (int key = 0; copy.size() < 2 && key < 2; key++) {
                copy.put(new Object(), key);
            }
        } catch (RuntimeException subclassReadsItsEntries) {
            // What was put is in all the same, or there are too few to have an order.
        }
        if (copy.size() < 2) {
            return false;
        }
        Object first = copy.keySet().iterator().next();
        copy.replace(first, null);
        return !Objects.equals(copy.keySet().iterator().next(), first);
    }
}
