package dev.statewire.graph;

import java.lang.reflect.Field;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.WildcardType;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds today's class for a stored name, among those that one room's code has shown. Used on one thread. */
public final class Types {
    private static final ClassValue<Set<Class<?>>> REACHABLE = new ClassValue<>() {
        @Override
        protected Set<Class<?>> computeValue(Class<?> type) {
            Set<Class<?>> found = new LinkedHashSet<>();
            walk(type, found);
            return found;
        }
    };

    private record Question(String name, int depth, Class<?> wanted) {}

    private final Set<Class<?>> declared = new LinkedHashSet<>(4);
    private final Set<ClassLoader> loaders = new LinkedHashSet<>(2);
    private final Map<Question, Optional<Class<?>>> answers = new HashMap<>();

    /** Makes a class known, with all that its fields and its permitted subclasses name. */
    public void declare(Class<?> type) {
        if (declared.add(type)) {
            answers.clear();
            searchBeside(type);
        }
    }

    /** Has classes looked for where this one was loaded. */
    public void searchBeside(Class<?> type) {
        if (type.getClassLoader() != null && loaders.add(type.getClassLoader())) {
            answers.clear();
        }
    }

    /** Whether the class says that it once had this name, which is a full or a simple one. */
    public static boolean wasNamed(Class<?> type, String stored) {
        return Fields.formerNames(type).stream()
                .anyMatch(former -> former.replace('$', '.').equals(stored.replace('$', '.'))
                        || former.equals(simpleName(stored))
                        || simpleName(former).equals(stored));
    }

    private static String simpleName(String name) {
        return name.replaceFirst(".*[.$]\\d*", "");
    }

    /** The class to read an object as, given its stored class's name and its field's type; null if there is none. */
    @Nullable
    Class<?> resolve(Shape stored, Class<?> wanted) {
        return answers.computeIfAbsent(new Question(stored.type(), stored.depth(), wanted), this::search)
                .orElse(null);
    }

    private Optional<Class<?>> search(Question question) {
        String name = question.name();
        Class<?> wanted = question.wanted();
        if (name.startsWith("[")) {
            return Optional.<Class<?>>ofNullable(load(name)).filter(wanted::isAssignableFrom);
        }
        List<Class<?>> known = Stream.concat(Stream.of(wanted), declared.stream())
                .flatMap(type -> REACHABLE.get(type).stream())
                .toList();
        Predicate<Class<?>> fits = type -> wanted.isAssignableFrom(type) && isConcrete(type);
        return Stream.<Stream<Class<?>>>of(
                        known.stream().filter(type -> type.getName().equals(name)),
                        known.stream().filter(type -> wasNamed(type, name)),
                        Stream.of(name).<Class<?>>map(this::load).filter(type -> type != null),
                        Stream.of(wanted).flatMap(Types::neighbours).filter(type -> wasNamed(type, name)),
                        known.stream()
                                .filter(type -> wanted != Object.class
                                        && type.getSimpleName().equals(simpleName(name))),
                        // The field's own class, renamed; but a subclass that has gone is not its superclass.
                        Stream.<Class<?>>of(wanted)
                                .filter(type -> type != Object.class && question.depth() <= Form.depthOf(type)))
                .flatMap(candidates -> candidates)
                .filter(fits)
                .findFirst();
    }

    private static boolean isConcrete(Class<?> type) {
        return type.isEnum() || !Modifier.isAbstract(type.getModifiers());
    }

    /** The classes in the same source file's top-level class. */
    private static Stream<Class<?>> neighbours(Class<?> type) {
        return Form.isJdk(type) ? Stream.empty() : Arrays.stream(type.getNestMembers());
    }

    /** The class of exactly this name, not initialised; null if there is none. */
    public @Nullable Class<?> load(String name) {
        Set<ClassLoader> all = new LinkedHashSet<>(loaders);
        all.add(Thread.currentThread().getContextClassLoader());
        all.add(Types.class.getClassLoader());
        for (ClassLoader loader : all) {
            try {
                return Class.forName(name, false, loader);
            } catch (ClassNotFoundException | LinkageError notThere) {
                // The next loader may have it.
            }
        }
        return null;
    }

    private static void walk(Type type, Set<Class<?>> found) {
        if (type instanceof ParameterizedType generic) {
            walk(generic.getRawType(), found);
            Arrays.stream(generic.getActualTypeArguments()).forEach(argument -> walk(argument, found));
        } else if (type instanceof GenericArrayType array) {
            walk(array.getGenericComponentType(), found);
        } else if (type instanceof WildcardType wildcard) {
            walk(wildcard.getUpperBounds()[0], found);
        } else if (type instanceof Class<?> plain && plain.isArray()) {
            walk(plain.getComponentType(), found);
        } else if (type instanceof Class<?> plain
                && !Form.isJdk(plain)
                && Unstorable.adviceFor(plain) == null
                && found.add(plain)) {
            Stream.ofNullable(plain.getGenericSuperclass()).forEach(above -> walk(above, found));
            Arrays.stream(plain.isSealed() ? plain.getPermittedSubclasses() : new Class<?>[0])
                    .forEach(below -> walk(below, found));
            for (Field field : plain.getDeclaredFields()) {
                if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0) {
                    walk(field.getGenericType(), found);
                }
            }
        }
    }
}
