package dev.statewire.endpoint;

import dev.statewire.internal.Internal;
import dev.statewire.internal.Json;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;

/** Writes the types that let TypeScript check the JavaScript client's use of an endpoint. */
public final class TypeScript {
    private static final String USAGE = "usage: TypeScript CLASS FIELD [FILE]";

    private static final String FIRST_WORDS = "// Generated from the endpoint ";

    private TypeScript() {}

    /** Takes a class, the name of its static {@link Endpoint} field, and a file to write rather than print. */
    public static void main(String[] args) throws IOException {
        if (args.length < 2 || args.length > 3) {
            throw new IllegalArgumentException(USAGE);
        }
        String source = of(constant(args[0], args[1]));
        if (args.length == 2) {
            System.out.print(source);
        } else {
            Files.writeString(Path.of(args[2]), source);
        }
    }

    /**
     * A module that exports each message type, and an interface for {@code connect<…>} that is named after the
     * endpoint: {@code CardTable} for {@code card-table}.
     */
    public static String of(Endpoint<?, ?> endpoint) {
        String name = interfaceName(endpoint.name());
        TypeScriptShapes shapes = new TypeScriptShapes(Json.mapper(), endpoint.codec(), name);
        String members = "  version: " + endpoint.version() + ";\n"
                + "  codec: " + TypeScriptShapes.literal(endpoint.codec().name()) + ";\n"
                + "  connect: " + endpoint.connectType().map(shapes::of).orElse("undefined") + ";\n"
                + direction(shapes, endpoint.up(), "send", "request")
                + direction(shapes, endpoint.down(), "on", "answer");
        members += endpoint.options()
                .map(options -> "  options: " + shapes.of(options.type()) + ";\n")
                .orElse("");
        members += endpoint.listingType()
                .map(type -> "  listing: " + shapes.of(type) + ";\n")
                .orElse("");
        if (!endpoint.components().isEmpty()) {
            members += member("components", new TypeScriptComponents(shapes).lines(endpoint.components()));
        }
        return FIRST_WORDS + endpoint + " by " + TypeScript.class.getName() + ".\n\n"
                + "export interface " + name + " {\n" + members + "}\n"
                + shapes.declarations();
    }

    /** Whether this is the text of such a module. */
    @Internal
    public static boolean isGenerated(String source) {
        return source.startsWith(FIRST_WORDS);
    }

    private static String direction(TypeScriptShapes shapes, MessageTypes types, String oneWay, String twoWay) {
        StringBuilder messages = new StringBuilder();
        StringBuilder requests = new StringBuilder();
        for (MessageType type : types.all()) {
            Type answer = type.answer();
            String message = shapes.of(type.javaType());
            if (answer == null) {
                messages.append("    %s: %s;\n".formatted(type.name(), message));
            } else {
                requests.append(
                        "    %s: { message: %s; reply: %s };\n".formatted(type.name(), message, shapes.of(answer)));
            }
        }
        return member(oneWay, messages) + member(twoWay, requests);
    }

    private static String member(String name, CharSequence lines) {
        return "  " + name + (lines.isEmpty() ? ": {};\n" : ": {\n" + lines + "  };\n");
    }

    private static String interfaceName(String endpoint) {
        StringBuilder name = new StringBuilder();
        for (String word : endpoint.split("[-_.]", -1)) {
            if (!word.isEmpty()) {
                name.append(word.substring(0, 1).toUpperCase(Locale.ROOT)).append(word.substring(1));
            }
        }
        return name.isEmpty() || Character.isDigit(name.charAt(0)) ? "Endpoint" + name : name.toString();
    }

    private static Endpoint<?, ?> constant(String className, String fieldName) {
        String problem = className + "." + fieldName + " is not a static Endpoint on the class path";
        try {
            Field field = Class.forName(className, true, Thread.currentThread().getContextClassLoader())
                    .getDeclaredField(fieldName);
            field.setAccessible(true);
            if (Modifier.isStatic(field.getModifiers()) && field.get(null) instanceof Endpoint<?, ?> endpoint) {
                return endpoint;
            }
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException(problem, e);
        }
        throw new IllegalArgumentException(problem);
    }
}
