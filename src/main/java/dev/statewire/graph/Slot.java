package dev.statewire.graph;

import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.type.TypeFactory;
import com.fasterxml.jackson.databind.util.ClassUtil;
import java.lang.reflect.Field;
import java.lang.reflect.Type;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Where a stored value is to go.
 *
 * @param name what reports call it
 * @param initial what today's constructors put there, which fills in for what was not stored
 * @param captured whether code that was not stored may refer to that, so that a collection must be filled in place
 */
record Slot(JavaType type, String name, Supplier<@Nullable Object> initial, boolean captured) {
    static final Supplier<@Nullable Object> NONE = () -> null;

    /** Its class, with a primitive's as the box. */
    Class<?> raw() {
        return type.isPrimitive() ? ClassUtil.wrapperType(type.getRawClass()) : type.getRawClass();
    }

    /** What it holds when nothing was stored for it. */
    @Nullable
    Object empty() {
        return type.hasRawClass(Optional.class) ? Optional.empty() : zero();
    }

    /** Null, or what a primitive has for that. */
    @Nullable
    Object zero() {
        return type.isPrimitive() ? ClassUtil.defaultValue(type.getRawClass()) : null;
    }

    /** One for what this holds, of any type. */
    Slot anything() {
        return holding(Object.class);
    }

    Slot holding(Type inner) {
        return new Slot(TypeFactory.defaultInstance().constructType(inner), name, NONE, false);
    }

    /** One for the items that this generic type's parameter names, such as the keys of a {@code Map}. */
    Slot parameter(Class<?> generic, int index) {
        JavaType[] parameters = type.findTypeParameters(generic);
        return index < parameters.length ? holding(parameters[index]) : anything();
    }

    /** The type of a field, in an object of this class that is in this slot. */
    JavaType typeOf(Field field, Class<?> owner) {
        TypeFactory types = TypeFactory.defaultInstance();
        if (field.getGenericType() instanceof Class<?> plain) {
            return types.constructType(plain);
        }
        JavaType exact = type.hasRawClass(owner) ? type : types.constructType(owner);
        return types.resolveMemberType(
                field.getGenericType(),
                exact.findSuperType(field.getDeclaringClass()).getBindings());
    }
}
