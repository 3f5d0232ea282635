package dev.statewire.graph;

import dev.statewire.internal.NotStored;
import java.io.Closeable;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells what is no data, and so cannot come back after a restart: code, connections, and services. */
final class Unstorable {

    private static final List<Class<?>> LIVE = List.of(Closeable.class, Thread.class, Executor.class, Future.class);

    /** By name, since the core does not have these. */
    private static final Set<String> SERVICE_MARKS = Set.of(
            "java.sql.Wrapper",
            "io.quarkus.arc.ClientProxy",
            "jakarta.inject.Singleton",
            "jakarta.enterprise.context.ApplicationScoped");

    /** A copy of a logger or a mapper would be a broken one. */
    private static final List<String> SERVICE_PACKAGES = List.of(
            "ch.qos.logback.",
            "com.fasterxml.jackson.",
            "io.micrometer.",
            "io.netty.",
            "io.quarkus.",
            "io.smallrye.",
            "io.vertx.",
            "org.apache.logging.",
            "org.jboss.",
            "org.slf4j.");

    private static final List<String> DATA_PACKAGES = List.of("io.vertx.core.json.", "io.smallrye.mutiny.tuples.");

    private Unstorable() {}

    /** What to do in place of storing one of this class; null if nothing speaks against storing it. */
    static @Nullable String adviceFor(Class<?> type) {
        List<Class<?>> supertypes = supertypes(type).toList();
        NotStored mark = supertypes.stream()
                .map(each -> each.getAnnotation(NotStored.class))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
        if (mark != null) {
            return mark.value();
        } else if (isCode(type)) {
            return Comparator.class.isAssignableFrom(type)
                    ? "Order it with an enum or a record. Until then it comes back sorted only if the field's initialiser makes it"
                    : "Use a record, an enum or a named class, or make the field transient";
        }
        boolean service = Proxy.isProxyClass(type)
                || supertypes.stream().anyMatch(each -> isMarkedAsService(each))
                || (isLive(type) && (Form.isJdk(type) || Thread.class.isAssignableFrom(type) || holdsLive(type)))
                || (isIn(SERVICE_PACKAGES, type) && !isIn(DATA_PACKAGES, type));
        return service ? NotStored.USUAL_ADVICE : null;
    }

    private static boolean isLive(Class<?> type) {
        return LIVE.stream().anyMatch(live -> live.isAssignableFrom(type));
    }

    /** One that can be closed and holds nothing that can be, is data with a {@code close} method. */
    private static boolean holdsLive(Class<?> type) {
        return Form.ownLineage(type)
                .flatMap(each -> Arrays.stream(each.getDeclaredFields()))
                .anyMatch(field -> !Modifier.isStatic(field.getModifiers())
                        && !Modifier.isTransient(field.getModifiers())
                        && isLive(field.getType()));
    }

    /** An anonymous class is known by a number, which the next build may give to another. */
    private static boolean isCode(Class<?> type) {
        return type.isHidden() || (type.isAnonymousClass() && !Form.isJdk(type));
    }

    static String describe(Class<?> type) {
        return type.isHidden() ? "a lambda" : isCode(type) ? "an anonymous class" : "a " + type.getName();
    }

    private static boolean isMarkedAsService(Class<?> type) {
        return SERVICE_MARKS.contains(type.getName())
                || Arrays.stream(type.getAnnotations())
                        .anyMatch(mark ->
                                SERVICE_MARKS.contains(mark.annotationType().getName()));
    }

    private static boolean isIn(List<String> packages, Class<?> type) {
        return packages.stream().anyMatch(type.getName()::startsWith);
    }

    private static Stream<Class<?>> supertypes(Class<?> type) {
        Stream<Class<?>> above =
                Stream.concat(Stream.ofNullable(type.getSuperclass()), Arrays.stream(type.getInterfaces()));
        return Stream.concat(Stream.of(type), above.flatMap(Unstorable::supertypes));
    }
}
