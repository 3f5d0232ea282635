package dev.statewire.endpoint;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.introspect.AnnotatedMember;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import com.fasterxml.jackson.databind.jsontype.NamedType;
import com.fasterxml.jackson.databind.jsontype.TypeSerializer;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.statewire.world.Entity;
import java.io.UncheckedIOException;
import java.lang.reflect.AnnotatedArrayType;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.AnnotatedParameterizedType;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The TypeScript type of what Jackson makes of a Java type. Records, enums and unions are declared by name. */
final class TypeScriptShapes {
    private static final String NULL = " | null";

    /** TypeScript lets any object pass for an empty interface, but not for one with this in it. */
    private static final String NO_FIELDS = "  [none: symbol]: never;\n";

    private final ObjectMapper mapper;
    private final Map<Class<?>, String> scalars = new HashMap<>();
    private final Map<JavaType, String> names = new HashMap<>();
    private final Set<String> taken = new HashSet<>();
    private final Map<String, String> declarations = new TreeMap<>();

    TypeScriptShapes(ObjectMapper mapper, Codec codec, String reservedName) {
        this.mapper = mapper;
        taken.add(reservedName);
        taken.add("Uint8Array");
        boolean json = codec.name().equals("json");
        scalar("void", Void.class);
        scalar("boolean", boolean.class, Boolean.class);
        scalar("number", byte.class, short.class, int.class, float.class, double.class);
        scalar("number", Byte.class, Short.class, Integer.class, Float.class, Double.class, Entity.class);
        scalar("number | bigint", long.class, Long.class, BigInteger.class, BigDecimal.class);
        scalar("string", char.class, Character.class, char[].class, String.class, URI.class);
        scalar(json ? "Uint8Array | string" : "Uint8Array", byte[].class);
        scalar(json ? "string" : "Uint8Array | string", UUID.class);
    }

    private void scalar(String shape, Class<?>... types) {
        for (Class<?> type : types) {
            scalars.put(type, shape);
        }
    }

    static String literal(String text) {
        return TextNode.valueOf(text).toString();
    }

    String of(Type type) {
        return shape(mapper.constructType(type), null);
    }

    String of(RecordComponent part) {
        return shape(mapper.constructType(part.getGenericType()), part.getAnnotatedType());
    }

    /** Of every named type that {@link #of} has met, in alphabetical order. */
    String declarations() {
        return declarations.values().stream().map(text -> "\n" + text).collect(joining());
    }

    /** @param use how the source spells the type, which is where {@code @Nullable} is found */
    private String shape(JavaType type, @Nullable AnnotatedType use) {
        String shape = presentShape(type, use);
        return use != null && isNullable(use) ? orNull(shape) : shape;
    }

    private String presentShape(JavaType type, @Nullable AnnotatedType use) {
        Class<?> raw = type.getRawClass();
        String scalar = scalars.get(raw);
        if (scalar != null) {
            return scalar;
        }
        if (type.isReferenceType() || raw == Optional.class) {
            JavaType content = type.isReferenceType() ? type.getReferencedType() : type.containedTypeOrUnknown(0);
            return orNull(shape(content, contentOf(use)));
        }
        if (type.isContainerType()) {
            return container(type, shape(type.getContentType(), contentOf(use)));
        }
        if (raw.getPackageName().equals("java.time") && !type.isEnumType()) {
            return "string";
        }
        boolean opaque = raw.getName().startsWith("java.") || JsonNode.class.isAssignableFrom(raw);
        return opaque && !type.isEnumType() ? "unknown" : named(type);
    }

    private String container(JavaType type, String content) {
        if (!type.isMapLikeType()) {
            return content.contains(" | ") ? "(" + content + ")[]" : content + "[]";
        }
        return type.getKeyType().isEnumType()
                ? "{ [key in " + named(type.getKeyType()) + "]?: " + content + " }"
                : "{ [key: string]: " + content + " }";
    }

    private String named(JavaType type) {
        String name = names.get(type);
        if (name == null) {
            name = freeName(type);
            // Named before it is declared, as it may refer to itself.
            names.put(type, name);
            declarations.put(name, declare(name, type));
        }
        return name;
    }

    private String freeName(JavaType type) {
        String wanted = spell(type);
        String name = wanted;
        for (int suffix = 2; !taken.add(name); suffix++) {
            name = wanted + suffix;
        }
        return name;
    }

    private static String spell(JavaType type) {
        return type.getRawClass().getSimpleName().replace("[]", "Array")
                + type.getBindings().getTypeParameters().stream()
                        .map(parameter -> "Of" + spell(parameter))
                        .collect(joining());
    }

    private String declare(String name, JavaType type) {
        BeanDescription bean = mapper.getSerializationConfig().introspect(type);
        AnnotatedMember value = bean.findJsonValueAccessor();
        if (type.isEnumType()) {
            Stream<?> constants = Arrays.stream(type.getRawClass().getEnumConstants());
            return alias(
                    name, constants.map(constant -> mapper.valueToTree(constant).toString()));
        }
        if (value != null) {
            return alias(name, Stream.of(shape(value.getType(), useOf(value))));
        }
        if (type.isAbstract()) {
            return alias(name, variants(type, bean));
        }
        String fields =
                tag(type, type.getRawClass()).map(tag -> "  " + tag + ";\n").orElse("")
                        + bean.findProperties().stream()
                                .filter(BeanPropertyDefinition::couldSerialize)
                                .map(this::field)
                                .collect(joining());
        return "export interface " + name + " {\n" + (fields.isEmpty() ? NO_FIELDS : fields) + "}\n";
    }

    private static String alias(String name, Stream<String> alternatives) {
        String union = alternatives.collect(joining(" | "));
        return "export type " + name + " = " + (union.isEmpty() ? "unknown" : union) + ";\n";
    }

    private Stream<String> variants(JavaType type, BeanDescription bean) {
        return mapper
                .getSubtypeResolver()
                .collectAndResolveSubtypesByClass(mapper.getSerializationConfig(), bean.getClassInfo())
                .stream()
                .<Class<?>>map(NamedType::getType)
                .filter(variant -> variant.isEnum() || !Modifier.isAbstract(variant.getModifiers()))
                .map(variant -> tag(type, variant)
                        .map(tag -> tagged(tag, type, variant))
                        .orElse("unknown"));
    }

    private String tagged(String tag, JavaType union, Class<?> variant) {
        String shape = named(mapper.getTypeFactory().constructSpecializedType(union, variant));
        // An enum has no object to hold the tag, so Jackson writes the two as a pair.
        return variant.isEnum()
                ? "[" + tag.substring(tag.lastIndexOf(": ") + 2) + ", " + shape + "]"
                : "({ " + tag + " } & " + shape + ")";
    }

    /** The field that names {@code variant} where {@code declared} is expected, if a field does. */
    private Optional<String> tag(JavaType declared, Class<?> variant) {
        try {
            TypeSerializer tags = mapper.getSerializerProviderInstance().findTypeSerializer(declared);
            return tags == null || tags.getTypeInclusion() != JsonTypeInfo.As.PROPERTY
                    ? Optional.empty()
                    : Optional.of(key(tags.getPropertyName()) + ": "
                            + literal(tags.getTypeIdResolver().idFromValueAndType(null, variant)));
        } catch (JsonMappingException e) {
            throw new UncheckedIOException(e);
        }
    }

    private String field(BeanPropertyDefinition property) {
        AnnotatedMember accessor = property.getAccessor();
        String shape = shape(accessor.getType(), useOf(accessor));
        shape = isNullable(accessor.getAnnotated()) ? orNull(shape) : shape;
        boolean optional = shape.endsWith(NULL) || !property.couldDeserialize();
        return "  " + key(property.getName()) + (optional ? "?: " : ": ") + shape + ";\n";
    }

    private static String key(String name) {
        return name.matches("[A-Za-z_$][\\w$]*") ? name : literal(name);
    }

    static String orNull(String shape) {
        return shape.endsWith(NULL) ? shape : shape + NULL;
    }

    static boolean isNullable(AnnotatedElement element) {
        return Arrays.stream(element.getAnnotations())
                .anyMatch(annotation ->
                        annotation.annotationType().getSimpleName().equals("Nullable"));
    }

    private static AnnotatedType useOf(AnnotatedMember accessor) {
        return accessor.getMember() instanceof Method method
                ? method.getAnnotatedReturnType()
                : ((Field) accessor.getMember()).getAnnotatedType();
    }

    /** An array's element, or the last type argument: a list's element or a map's value. */
    private static @Nullable AnnotatedType contentOf(@Nullable AnnotatedType use) {
        if (use instanceof AnnotatedParameterizedType generic) {
            AnnotatedType[] arguments = generic.getAnnotatedActualTypeArguments();
            return arguments[arguments.length - 1];
        }
        return use instanceof AnnotatedArrayType array ? array.getAnnotatedGenericComponentType() : null;
    }
}
