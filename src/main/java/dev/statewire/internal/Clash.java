package dev.statewire.internal;

import java.util.regex.Pattern;

/** Words for two classes that have one name where only one may. */
public final class Clash {
    /** The packages of what an application gets without asking for it. */
    private static final Pattern BUILT_IN = Pattern.compile("dev\\.statewire\\.(world|server|lobby|matchmaking)");

    private Clash() {}

    /** Names both in full. */
    public static String of(Class<?> first, Class<?> second) {
        return describe(first) + " and " + describe(second);
    }

    private static String describe(Class<?> type) {
        // Quarkus puts its proxies and subclasses of a bean beside it.
        String name = type.getName().replaceFirst("_(ClientProxy|Subclass)$", "");
        return BUILT_IN.matcher(type.getPackageName()).matches() ? "Statewire's own " + name : name;
    }
}
