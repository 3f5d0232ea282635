package dev.statewire.internal;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.databind.PropertyName;
import com.fasterxml.jackson.databind.cfg.MapperConfig;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.AnnotatedClass;
import com.fasterxml.jackson.databind.introspect.AnnotatedField;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.databind.jsontype.NamedType;
import dev.statewire.data.FormerNames;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Adds two things to Jackson's own annotations. A field can hold a sealed interface with none: the variant's simple name
 * goes under "type". And {@link FormerNames} are read as aliases.
 */
final class Annotations extends JacksonAnnotationIntrospector {
    @Override
    public JsonTypeInfo.@Nullable Value findPolymorphicTypeInfo(MapperConfig<?> config, Annotated type) {
        JsonTypeInfo.Value annotated = super.findPolymorphicTypeInfo(config, type);
        return annotated == null && isSealedInterface(type)
                ? JsonTypeInfo.Value.construct(
                        JsonTypeInfo.Id.NAME, JsonTypeInfo.As.PROPERTY, "type", null, false, true)
                : annotated;
    }

    @Override
    public @Nullable List<NamedType> findSubtypes(Annotated type) {
        List<NamedType> annotated = super.findSubtypes(type);
        return annotated == null && isSealedInterface(type)
                ? Sealed.leaves(type.getRawType()).stream()
                        .flatMap(leaf -> Stream.concat(
                                        Stream.of(leaf.getSimpleName()),
                                        formerNames(leaf.getAnnotation(FormerNames.class)))
                                .map(name -> new NamedType(
                                        leaf,
                                        name.equals(leaf.getSimpleName()) ? name : name.replaceFirst(".*[.$]", ""))))
                        .toList()
                : annotated;
    }

    @Override
    public @Nullable List<PropertyName> findPropertyAliases(Annotated member) {
        List<PropertyName> own = super.findPropertyAliases(member);
        return own != null || !member.hasAnnotation(FormerNames.class)
                ? own
                : formerNames(member.getAnnotation(FormerNames.class))
                        .map(PropertyName::construct)
                        .toList();
    }

    @Override
    public void findEnumAliases(MapperConfig<?> config, AnnotatedClass type, Enum<?>[] constants, String[][] aliases) {
        super.findEnumAliases(config, type, constants, aliases);
        for (AnnotatedField field : type.fields()) {
            for (int i = 0; i < constants.length; i++) {
                if (field.hasAnnotation(FormerNames.class)
                        && constants[i].name().equals(field.getName())) {
                    aliases[i] = field.getAnnotation(FormerNames.class).value();
                }
            }
        }
    }

    private static Stream<String> formerNames(@Nullable FormerNames former) {
        return former == null ? Stream.empty() : Stream.of(former.value());
    }

    private static boolean isSealedInterface(Annotated type) {
        return type instanceof AnnotatedClass
                && type.getRawType().isInterface()
                && type.getRawType().isSealed();
    }
}
