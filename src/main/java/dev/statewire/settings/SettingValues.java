package dev.statewire.settings;

import dev.statewire.internal.Text;
import io.smallrye.config.ConfigSourceInterceptor;
import io.smallrye.config.ConfigSourceInterceptorContext;
import io.smallrye.config.ConfigValue;
import java.io.File;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Has a value read alike whatever surrounds it, and a switch whatever its spelling; or stops the start. */
final class SettingValues implements ConfigSourceInterceptor {
    /** Ours, and those of Quarkus that the manual names. A password is left as it is, since its other holder does so too. */
    private static final Pattern CLEANED = Pattern.compile(
            "statewire\\..*|mp\\.jwt\\.verify\\..*|quarkus\\.(?:(?:http|management)\\.(?:host|port)"
                    + "|http\\.proxy\\..*|oidc\\.token\\.(?:audience|issuer)|(?:redis\\.statewire|tls\\.(?:feed|cluster|nodes))\\.(?!.*password).*)");

    /** Quarkus reads a word that it does not know as false, and compares some with "true" letter by letter. */
    private static final Pattern SWITCH = Pattern.compile(
            "statewire\\.(?:.*\\.)?(?:enabled|serve-info|allow-downgrade|unsecure|end-at-expiry|guests)");

    private static final Pattern LIST = Pattern.compile(
            ".*\\.(?:audiences?|algorithm|public-keys|origins|hosts|redis-url|public-address|guest-rooms|trusted-proxies|certs)");

    private static final Pattern COMMA = Pattern.compile("(?<!\\\\)\\h*,\\h*");

    private static final Pattern ON = Pattern.compile("true|yes|y|on|1|ja|j|si|sim|oui");
    private static final Pattern OFF = Pattern.compile("false|no|n|off|0|nein|não|non");
    private static final Pattern SCHEME = Pattern.compile("(?<=^|,) *[A-Za-z]+://");
    private static final Pattern BLANKS = Pattern.compile("(?U)^[\\s\\uFEFF\\u200B]+|[\\s\\uFEFF\\u200B]+$");

    @Override
    public @Nullable ConfigValue getValue(ConfigSourceInterceptorContext context, String name) {
        ConfigValue found = context.proceed(name);
        return found == null
                        || found.getValue() == null
                        || !CLEANED.matcher(name).matches()
                ? found
                : found.withValue(clean(name, found.getValue()));
    }

    private static String clean(String name, String given) {
        String value = BLANKS.matcher(given).replaceAll("");
        value = LIST.matcher(name).matches() ? COMMA.matcher(value).replaceAll(",") : value;
        if (name.equals("mp.jwt.verify.publickey.algorithm")) {
            return value.toUpperCase(Locale.ROOT);
        } else if (name.equals("statewire.data-dir") && new File(given).isDirectory()) {
            return given; // Release 0.1.0 made it with its blanks.
        } else if (value.indexOf('\uFFFD') >= 0) {
            throw new SettingException(
                    name, "is not Unicode; save its file as UTF-8, or give the process a UTF-8 locale");
        } else if (value.isEmpty() || !SWITCH.matcher(name).matches()) {
            return name.endsWith("url") || name.endsWith(".hosts") || name.endsWith(".location")
                    ? SCHEME.matcher(value).replaceAll(scheme -> scheme.group().toLowerCase(Locale.ROOT))
                    : value;
        }
        String word = value.toLowerCase(Locale.ROOT);
        if (!ON.matcher(word).matches() && !OFF.matcher(word).matches()) {
            throw new SettingException(name, Text.quoted(value) + " is neither true nor false");
        }
        return String.valueOf(ON.matcher(word).matches());
    }
}
