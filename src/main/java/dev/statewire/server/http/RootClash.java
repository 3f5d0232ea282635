package dev.statewire.server.http;

import dev.statewire.update.InfoResource;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.spi.Bean;
import jakarta.enterprise.inject.spi.BeanManager;
import jakarta.inject.Singleton;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import org.eclipse.microprofile.rest.client.inject.RegisterRestClient;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Says when the application has a {@code GET /} beside ours. Quarkus refuses the two only if they produce the same type;
 * otherwise it chooses by {@code Accept}, and browsers get ours.
 */
@Singleton
final class RootClash {
    private static final Logger LOG = Logger.getLogger(RootClash.class);
    private static final Pattern TEMPLATE = Pattern.compile("\\{[^:]+:(.*)}");

    void check(@Observes StartupEvent event, BeanManager beans) {
        List<Class<?>> classes = beans.getBeans(Object.class, Any.Literal.INSTANCE).stream()
                .<Class<?>>map(Bean::getBeanClass)
                .distinct()
                .toList();
        if (classes.contains(InfoResource.class)) {
            for (String method : answeringAtRoot(classes)) {
                LOG.warnf(
                        "%s and Statewire's own %s both serve GET /, and most clients get Statewire's."
                                + " Set statewire.serve-info=false to leave it to the application.",
                        method, InfoResource.class.getName());
            }
        }
    }

    /** The application's methods, by name. */
    static List<String> answeringAtRoot(List<Class<?>> classes) {
        List<String> found = new ArrayList<>();
        for (Class<?> type : classes) {
            Optional<Path> path = supertypes(type)
                    .flatMap(each -> Stream.ofNullable(each.getAnnotation(Path.class)))
                    .findFirst();
            if (type != InfoResource.class && path.isPresent() && matchesRoot(path.get())) {
                supertypes(type)
                        .flatMap(each -> Stream.of(each.getDeclaredMethods()))
                        .filter(method ->
                                method.isAnnotationPresent(GET.class) && matchesRoot(method.getAnnotation(Path.class)))
                        .forEach(method -> found.add(type.getName() + "." + method.getName()));
            }
        }
        return found;
    }

    /** The class comes first. Quarkus makes beans of its REST clients too, whose paths are another server's. */
    private static Stream<Class<?>> supertypes(@Nullable Class<?> type) {
        return type == null || type.isAnnotationPresent(RegisterRestClient.class)
                ? Stream.empty()
                : Stream.concat(
                        Stream.of(type),
                        Stream.concat(
                                        Stream.<Class<?>>ofNullable(type.getSuperclass()),
                                        Stream.of(type.getInterfaces()))
                                .flatMap(RootClash::supertypes));
    }

    private static boolean matchesRoot(@Nullable Path path) {
        String value = path == null ? "" : path.value().replaceAll("^/+|/+$", "");
        Matcher template = TEMPLATE.matcher(value);
        try {
            return value.isEmpty()
                    || (template.matches() && "".matches(template.group(1).strip()));
        } catch (PatternSyntaxException severalTemplates) {
            return false;
        }
    }
}
