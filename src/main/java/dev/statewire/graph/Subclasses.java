package dev.statewire.graph;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes and fills the application's subclasses of the JDK's containers, with none of their own code. */
final class Subclasses {
    private Subclasses() {}

    /** One of this class, made by a constructor of the class itself or of one that it extends. */
    static Object construct(Class<?> type, Constructor<?> inherited, @Nullable Object... arguments)
            throws ReflectiveOperationException {
        if (type == inherited.getDeclaringClass()) {
            return inherited.newInstance(arguments);
        }
        // By name, because the compiler warns of this class, though jdk.unsupported exports it for this very use.
        Class<?> factory = Class.forName("sun.reflect.ReflectionFactory");
        Object made = factory.getMethod("newConstructorForSerialization", Class.class, Constructor.class)
                .invoke(factory.getMethod("getReflectionFactory").invoke(null), type, inherited);
        return ((Constructor<?>) made).newInstance(arguments);
    }

    /** Replaces its content. Its own {@code add} or {@code put} has already done its work on these items. */
    static void fill(Object container, List<@Nullable Object> items) {
        Class<?> base = Form.jdkClassOf(container.getClass());
        Class<?> topmost = Form.ownLineage(container.getClass())
                .reduce((below, above) -> above)
                .orElseThrow();
        boolean isMap = container instanceof Map;
        MethodType adding =
                isMap ? MethodType.genericMethodType(2) : MethodType.methodType(boolean.class, Object.class);
        try {
            MethodHandles.Lookup lookup = MethodHandles.privateLookupIn(topmost, MethodHandles.lookup());
            MethodHandle add = lookup.findSpecial(base, isMap ? "put" : "add", adding, topmost)
                    .bindTo(container);
            lookup.findSpecial(base, "clear", MethodType.methodType(void.class), topmost)
                    .invoke(container);
            for (int at = 0; at < items.size(); at += adding.parameterCount()) {
                add.invokeWithArguments(items.subList(at, at + adding.parameterCount()));
            }
        } catch (RuntimeException | Error e) {
            throw e;
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }
}
