package dev.statewire.update.signature;

import dev.statewire.internal.Text;
import java.math.BigInteger;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Orders versions as people write them. {@code docs/feed.md} states the rule.
 *
 * @param numbers the leading numbers, without trailing zeros
 * @param label the words and numbers after them; empty for a release
 */
public record Version(List<BigInteger> numbers, Stage stage, List<String> label) {
    static final int MAX_CHARS = 128;
    static final String RULE =
            "a version starts with a digit, or v and a digit, and has at most " + MAX_CHARS + " visible characters";

    private static final Pattern START = Pattern.compile("[vV]?\\.?(?=\\d)");
    private static final Pattern DATE = Pattern.compile(
            "(?:\\d{4}[-/_]\\d{1,2}|\\d{4}\\.\\d\\d\\.\\d\\d(?!\\d)|\\d{8}(?=[-t_]\\d))(?:[-/_.:t ]\\d+)*z?");
    private static final Pattern DOTTED = Pattern.compile("\\d+(?:[._]\\d+)*");
    private static final Pattern RELEASE_LABEL = Pattern.compile("|[-.](?:final|release|ga)");
    private static final Pattern LATER_LABEL = Pattern.compile("\\.(?:post|sp)\\d*");
    private static final Pattern NUMBER = Pattern.compile("\\d+");
    private static final Pattern RUN = Pattern.compile("\\d+|[^-._~ \\d]+");

    private static final Comparator<Version> ORDER = Comparator.comparing(
                    Version::numbers, Version.<BigInteger>itemByItem(Comparator.naturalOrder()))
            .thenComparing(Version::stage)
            .thenComparing(Version::label, itemByItem(Version::compareRuns));

    enum Stage {
        PRE_RELEASE,
        RELEASE,
        POST_RELEASE
    }

    public static boolean isValid(String text) {
        return text.length() <= MAX_CHARS
                && START.matcher(text).lookingAt()
                && text.codePoints().noneMatch(Text::isInvisible);
    }

    /** Whether it is a time that names no one instant, such as {@code 2026-01-09 9:30 PM EST}. */
    static boolean isAmbiguousTime(String written) {
        return Timestamp.at(plain(written)).filter(Timestamp::isAmbiguous).isPresent();
    }

    /** Negative when {@code a} is older than {@code b}. Both must be {@linkplain #isValid valid}. */
    public static int compare(String a, String b) {
        boolean times =
                Timestamp.at(plain(a)).isPresent() && Timestamp.at(plain(b)).isPresent();
        return ORDER.compare(parse(plain(a), times), parse(plain(b), times));
    }

    private static String plain(String written) {
        return START.matcher(written).replaceFirst("").toLowerCase(Locale.ROOT);
    }

    /** @param amongTimes whether the other version is a time too, however that is written */
    private static Version parse(String text, boolean amongTimes) {
        Optional<Timestamp> time = Timestamp.at(text);
        if (time.isPresent()) {
            return of(
                    time.get().numbers(time.get().compact() && !amongTimes),
                    time.get().rest());
        }
        Matcher head = DATE.matcher(text);
        if (!head.lookingAt() && !head.usePattern(DOTTED).lookingAt()) {
            throw new IllegalArgumentException(RULE);
        }
        return of(matches(NUMBER, head.group()).stream().map(BigInteger::new).toList(), text.substring(head.end()));
    }

    private static Version of(List<BigInteger> numbers, String following) {
        while (!numbers.isEmpty() && numbers.get(numbers.size() - 1).signum() == 0) {
            numbers = numbers.subList(0, numbers.size() - 1);
        }
        String rest = following.split("\\+", 2)[0];
        if (RELEASE_LABEL.matcher(rest).matches()) {
            return new Version(numbers, Stage.RELEASE, List.of());
        }
        Stage stage = LATER_LABEL.matcher(rest).matches() ? Stage.POST_RELEASE : Stage.PRE_RELEASE;
        return new Version(numbers, stage, matches(RUN, rest));
    }

    private static int compareRuns(String a, String b) {
        if (isNumber(a) != isNumber(b)) {
            return isNumber(a) ? -1 : 1;
        }
        return isNumber(a) ? new BigInteger(a).compareTo(new BigInteger(b)) : a.compareTo(b);
    }

    private static boolean isNumber(String text) {
        return NUMBER.matcher(text).matches();
    }

    private static List<String> matches(Pattern pattern, String text) {
        return pattern.matcher(text).results().map(MatchResult::group).toList();
    }

    private static <T> Comparator<List<T>> itemByItem(Comparator<T> items) {
        return (a, b) -> {
            for (int i = 0; i < Math.min(a.size(), b.size()); i++) {
                int order = items.compare(a.get(i), b.get(i));
                if (order != 0) {
                    return order;
                }
            }
            return Integer.compare(a.size(), b.size());
        };
    }
}
