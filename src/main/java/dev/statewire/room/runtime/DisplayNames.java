package dev.statewire.room.runtime;

import com.fasterxml.jackson.databind.SerializationConfig;
import com.fasterxml.jackson.databind.introspect.AnnotatedMember;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import dev.statewire.internal.Json;
import dev.statewire.internal.Text;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What an operator knows members by: the name in a token, or else one in a connect message. Lasts for one report. */
final class DisplayNames {
    /** Best first. Case, {@code _} and {@code -} do not count. */
    private static final List<String> FIELDS =
            List.of("nickname", "displayname", "playername", "username", "nick", "name");

    private static final int MAX_CHARS = 64;

    /** An identity that the server has drawn, and the part of it that tells a room's guests apart. */
    private static final Pattern DRAWN = Pattern.compile("guest--?([0-9a-f]{6})[0-9a-f]{6,}");

    /** What would have a name read as another, backwards. */
    private static final Pattern DIRECTION = Pattern.compile("[\\u202A-\\u202E\\u2066-\\u2069]");

    private final Map<Class<?>, Optional<AnnotatedMember>> fields = new HashMap<>();

    String of(Seat seat) {
        String name = seat.profile().name();
        if (!name.equals(seat.member().identity())) {
            return shortened(name);
        }
        Matcher drawn = DRAWN.matcher(name);
        return shortened(nameIn(seat.profile().connectMessage())
                .orElseGet(() -> drawn.matches() ? "Guest " + drawn.group(1) : name));
    }

    private Optional<String> nameIn(@Nullable Object message) {
        if (message == null) {
            return Optional.empty();
        }
        try {
            return fields.computeIfAbsent(message.getClass(), DisplayNames::nameField)
                    .map(field -> (String) field.getValue(message))
                    .filter(name -> name.codePoints().anyMatch(c -> !Text.isInvisible(c) && !Character.isSpaceChar(c)));
        } catch (IllegalArgumentException getterFailed) {
            return Optional.empty();
        }
    }

    private static Optional<AnnotatedMember> nameField(Class<?> type) {
        SerializationConfig config = Json.mapper().getSerializationConfig();
        Optional<AnnotatedMember> found = config.introspect(config.constructType(type)).findProperties().stream()
                .filter(field -> field.couldSerialize() && rank(field) >= 0)
                .filter(field -> field.getAccessor().getRawType() == String.class)
                .min(Comparator.comparingInt(DisplayNames::rank))
                .map(BeanPropertyDefinition::getAccessor);
        found.ifPresent(field -> field.fixAccess(true));
        return found;
    }

    private static int rank(BeanPropertyDefinition field) {
        return FIELDS.indexOf(field.getName().toLowerCase(Locale.ROOT).replaceAll("[_-]", ""));
    }

    private static String shortened(String chosen) {
        String name = DIRECTION.matcher(chosen).replaceAll("\uFFFD");
        return name.codePoints().skip(MAX_CHARS).findAny().isEmpty()
                ? name
                : name.substring(0, name.offsetByCodePoints(0, MAX_CHARS - 1)) + "…";
    }
}
