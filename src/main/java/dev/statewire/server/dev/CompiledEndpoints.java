package dev.statewire.server.dev;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.internal.Causes;
import dev.statewire.room.RoomType;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.objenesis.ObjenesisStd;

/** Finds an application's endpoints among its compiled classes, without starting it. */
public record CompiledEndpoints(ClassLoader loader, Consumer<String> warn) {
    /** Those in static fields, and those that room types give, by their names. No raw one is among them. */
    public Collection<Endpoint<?, ?>> under(List<Path> directories) throws IOException {
        Map<String, Endpoint<?, ?>> found = new TreeMap<>();
        for (Path directory : directories) {
            for (String name : classNames(directory)) {
                try {
                    Class<?> type = Class.forName(name, false, loader);
                    inFields(type).forEach(endpoint -> found.putIfAbsent(endpoint.name(), endpoint));
                    // What is served counts, where a field holds only a part of its definition.
                    served(type).ifPresent(endpoint -> found.put(endpoint.name(), endpoint));
                } catch (ExceptionInInitializerError e) {
                    throw new IllegalArgumentException(name + ": " + Causes.describeWithPlace(e), e);
                } catch (ReflectiveOperationException | LinkageError e) {
                    warn.accept(name + " is left out, since it cannot be loaded: " + Causes.describe(e));
                }
            }
        }
        found.values().removeIf(Endpoint::isRaw);
        return found.values();
    }

    private static List<String> classNames(Path directory) throws IOException {
        try (Stream<Path> files = Files.walk(directory)) {
            return files.map(file -> directory.relativize(file).toString().replace(File.separatorChar, '.'))
                    .filter(name -> name.endsWith(".class") && !name.contains("-"))
                    .map(name -> name.substring(0, name.lastIndexOf('.')))
                    .sorted()
                    .toList();
        }
    }

    private static List<Endpoint<?, ?>> inFields(Class<?> type) throws IllegalAccessException {
        List<Endpoint<?, ?>> endpoints = new ArrayList<>();
        for (Field field : type.getDeclaredFields()) {
            if (Modifier.isStatic(field.getModifiers())
                    && (field.getType() == Endpoint.class || field.getType() == RoomType.class)) {
                field.setAccessible(true);
                Object value = field.get(null);
                if (value != null) {
                    endpoints.add(value instanceof RoomType<?, ?> rooms ? rooms.endpoint() : (Endpoint<?, ?>) value);
                }
            }
        }
        return endpoints;
    }

    private Optional<Endpoint<?, ?>> served(Class<?> type) {
        if (!RoomType.class.isAssignableFrom(type) || Modifier.isAbstract(type.getModifiers())) {
            return Optional.empty();
        }
        try {
            return Optional.of(instanceOf(type).endpoint());
        } catch (NullPointerException needsItsBeans) {
            warn.accept(
                    type.getName() + " cannot give its endpoint unless it is injected. Keep that in a static field.");
            return Optional.empty();
        }
    }

    /** By its constructor if that takes nothing and works, and otherwise with no field set. */
    private static RoomType<?, ?> instanceOf(Class<?> type) {
        try {
            Constructor<?> plain = type.getDeclaredConstructor();
            plain.setAccessible(true);
            return (RoomType<?, ?>) plain.newInstance();
        } catch (ReflectiveOperationException unusable) {
            return (RoomType<?, ?>) new ObjenesisStd().newInstance(type);
        }
    }
}
