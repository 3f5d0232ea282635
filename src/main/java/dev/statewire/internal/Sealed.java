package dev.statewire.internal;

import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;

/** Walks a sealed hierarchy. */
public final class Sealed {
    private Sealed() {}

    /**
     * The concrete classes under {@code root}, or {@code root} itself if it is one.
     *
     * @throws IllegalArgumentException if some branch is open to classes that cannot be listed
     */
    public static List<Class<?>> leaves(Class<?> root) {
        if (root.isEnum() || !Modifier.isAbstract(root.getModifiers())) {
            return List.of(root);
        }
        if (!root.isSealed()) {
            throw new IllegalArgumentException(root.getName() + " must be sealed, so that its types can be listed");
        }
        return Arrays.stream(root.getPermittedSubclasses())
                .flatMap(branch -> leaves(branch).stream())
                .distinct()
                .toList();
    }
}
