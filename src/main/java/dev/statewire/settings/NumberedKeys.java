package dev.statewire.settings;

import io.smallrye.config.ConfigSourceInterceptor;
import io.smallrye.config.ConfigSourceInterceptorContext;
import io.smallrye.config.ConfigValue;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Quarkus takes the 0 of a variable {@code …_KEY_STORE_PEM_0_CERT} for an index, and so finds no key. This names it. */
final class NumberedKeys implements ConfigSourceInterceptor {
    private static final Pattern MISREAD =
            Pattern.compile("^(quarkus\\.tls\\.\"?(?:feed|cluster|nodes)\"?)\\.key\\.store\\.pem\\[(\\d+)](\\w+)$");

    @Override
    public @Nullable ConfigValue getValue(ConfigSourceInterceptorContext context, String name) {
        return context.proceed(name);
    }

    @Override
    public Iterator<String> iterateNames(ConfigSourceInterceptorContext context) {
        List<String> names = new ArrayList<>();
        context.iterateNames()
                .forEachRemaining(name -> names.add(MISREAD.matcher(name).replaceFirst("$1.key-store.pem.$2.$3")));
        return names.iterator();
    }
}
