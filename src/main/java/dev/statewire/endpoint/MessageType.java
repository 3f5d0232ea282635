package dev.statewire.endpoint;

import dev.statewire.internal.Internal;
import java.lang.reflect.Type;
import org.jspecify.annotations.Nullable;

/**
 * One declared type of message.
 *
 * @param name what stands for it on the wire: the class's simple name, unless the endpoint gives another
 * @param answer the type of its answer; null unless it is a {@link Request}
 * @param namesEntities whether it or its answer can hold an entity, and so must not overtake the world
 */
@Internal
public record MessageType(
        String name,
        Class<?> javaType,
        Channel channel,
        @Nullable Type answer,
        boolean namesEntities) {}
