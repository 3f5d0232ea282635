package dev.statewire.settings;

import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Rewrites the lines of a {@code .env} that Quarkus would pass over. */
final class DotEnv {
    private static final Pattern AFTER_NAME =
            Pattern.compile("(?m)(?<=^[\\w \\t]{1,200})(?![ \\t])[\\h\\uFEFF\\u200B]+(?==)");
    private static final Pattern EXPORT =
            Pattern.compile("(?m)^\\h*export\\h+((?i:statewire|quarkus|mp_jwt)_\\w+)\\h*=\\h*(.*)");

    /** A value that a shell takes as it stands, and perhaps a comment. */
    private static final Pattern LITERAL =
            Pattern.compile("(?:'([^'$]*)'|\"([^\"$`\\\\]*)\"|(?!~)([^\\s'\"$`\\\\;&|<>()]*))(?:\\h+#.*|\\h*)");

    private DotEnv() {}

    /** @param isSet whether the environment has a variable, as after a shell has read this file */
    static String plain(String text, Predicate<String> isSet) {
        return EXPORT.matcher(AFTER_NAME.matcher(text).replaceAll(""))
                .replaceAll(line -> Matcher.quoteReplacement(isSet.test(line.group(1)) ? "" : exported(line)));
    }

    private static String exported(MatchResult line) {
        Matcher literal = LITERAL.matcher(line.group(2));
        if (!literal.matches()) {
            throw new SettingException(
                    line.group(1),
                    "only a shell can work out its export line in .env; source the file, or write the value out");
        }
        return line.group(1) + "=" + literal.replaceFirst("$1$2$3").replace("\\", "\\\\");
    }
}
