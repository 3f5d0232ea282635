package dev.statewire.update.signature;

import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A date with a time of day, at the start of a version.
 *
 * @param utc a time with no offset counts as UTC
 * @param compact whether its date is one number, as in {@code 20260109T1030}
 * @param rest what follows it
 */
record Timestamp(LocalDateTime utc, boolean compact, String rest) {
    /** Only one that a clock can have, since a build's number or hash can stand in the same place. */
    private static final String OFFSET = "(?<sign>[-+])(?<hours>0\\d|1[0-8]|(?<=utc.|gmt.)\\d)"
            + "(?::?(?<minutes>(?<=:)[0-5]\\d|00|15|30|45))?(?!\\d|(?<!:\\d\\d)[a-z])";

    private static final Pattern FORM =
            Pattern.compile("(?<year>\\d{4})(?<dash>[-/_.]?)(?<month>\\d\\d?)\\k<dash>(?<day>\\d\\d?)"
                    + "(?:t|[-_\\h](?=\\d\\d?:))(?<hour>\\d\\d?)(?<colon>[-:_.]?)(?<minute>\\d\\d)"
                    + "(?:\\k<colon>(?<second>\\d\\d)(?:[.,](?<fraction>\\d+))?+)?+"
                    + "(?:\\h?z|\\h?(?:(?:utc|gmt)\\h?)?" + OFFSET + "|\\h?(?:utc|gmt)|(?![-/_.:]?\\d))"
                    + "(?:\\[[\\w/+-]+])?");

    /** The half of the day, and zones by name, which can mean several offsets. */
    private static final Pattern LOCAL = Pattern.compile("[\\h_]?(?:[ap]\\.?m|[cemp][sd]?t|(?:a[ceklw]?|[hin]|nz)[sd]t"
            + "|[cemw]es?[tz]|(?:[bjk]|sa)st|[cew]at|(?:br|hk|sg)t|msk)\\b|\\h[a-z]+/");

    /** From lower-case text. */
    static Optional<Timestamp> at(String text) {
        Matcher time = FORM.matcher(text);
        if (!time.lookingAt()) {
            return Optional.empty();
        }
        String nanos = (Objects.requireNonNullElse(time.group("fraction"), "") + "000000000").substring(0, 9);
        int offset = (60 * number(time, "hours") + number(time, "minutes")) * ("-".equals(time.group("sign")) ? -1 : 1);
        try {
            LocalDateTime utc = LocalDate.of(number(time, "year"), number(time, "month"), number(time, "day"))
                    .atStartOfDay()
                    .plusMinutes(60L * number(time, "hour") + number(time, "minute") - offset)
                    .plusSeconds(number(time, "second"))
                    .plusNanos(Integer.parseInt(nanos));
            return Optional.of(new Timestamp(utc, time.group("dash").isEmpty(), text.substring(time.end())));
        } catch (DateTimeException noSuchDay) {
            return Optional.empty();
        }
    }

    private static int number(Matcher time, String part) {
        return time.group(part) == null ? 0 : Integer.parseInt(time.group(part));
    }

    /** Whether what follows makes it another instant than {@link #utc}. */
    boolean isAmbiguous() {
        return LOCAL.matcher(rest).lookingAt();
    }

    /** As the leading numbers of a version. */
    List<BigInteger> numbers(boolean dateAsOne) {
        IntStream parts = dateAsOne
                ? IntStream.of(
                        utc.getYear() * 10_000 + utc.getMonthValue() * 100 + utc.getDayOfMonth(),
                        utc.getHour() * 10_000 + utc.getMinute() * 100 + utc.getSecond(),
                        utc.getNano())
                : IntStream.of(
                        utc.getYear(),
                        utc.getMonthValue(),
                        utc.getDayOfMonth(),
                        utc.getHour(),
                        utc.getMinute(),
                        utc.getSecond(),
                        utc.getNano());
        return parts.mapToObj(BigInteger::valueOf).toList();
    }
}
