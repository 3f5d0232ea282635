package dev.statewire.room;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.internal.NotStored;
import dev.statewire.internal.Text;
import dev.statewire.room.placement.StoreSecret;
import dev.statewire.session.Guest;
import dev.statewire.session.Refusal;
import java.security.MessageDigest;
import java.text.Normalizer;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.random.RandomGenerator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Makes guests, and knows their tokens again. A token holds its guest's id and name, signed with the store's secret, so
 * nothing is stored for a guest. Safe for any thread. A future fails with a {@link Refusal} for a bad token or name, and with
 * anything else while the store cannot be asked.
 */
@NotStored
public final class Guests {
    /** What each guest's id begins with. */
    public static final String PREFIX = "guest:";

    private static final String TOKEN_PREFIX = "guest.";
    private static final Pattern TOKEN = Pattern.compile("guest\\.([\\w-]{16})\\.([\\w-]{2,200})\\.[\\w-]{43}");
    /** With accents that have no letter, and the fillers that count as letters but draw nothing. */
    private static final Pattern BLANK = Pattern.compile("[ \\p{M}\u115f\u1160\u2800\u3164\uffa0]*");

    private static final int ID_BYTES = 12;
    private static final int MAX_NAME_CHARS = 32;
    private static final List<String> MANNERS = List.of(
            "Bold", "Brisk", "Calm", "Clever", "Daring", "Eager", "Gentle", "Jolly", "Keen", "Lucky", "Merry", "Nimble",
            "Plucky", "Quiet", "Swift", "Witty");
    private static final List<String> ANIMALS = List.of(
            "Badger", "Crane", "Falcon", "Gecko", "Heron", "Ibex", "Koala", "Lynx", "Marten", "Newt", "Otter", "Panda",
            "Puffin", "Raven", "Tapir", "Wombat");

    private final StoreSecret secret;
    private final List<String> rooms;
    private final RandomGenerator random;

    Guests(StoreSecret secret, List<String> rooms, RandomGenerator random) {
        this.secret = secret;
        this.rooms = rooms;
        this.random = random;
    }

    /** A new guest. Whoever offers this to clients should limit its rate. */
    public CompletableFuture<Guest> create(@Nullable String name) {
        return named(
                Text.random(random, ID_BYTES),
                name != null ? name : pick(MANNERS) + " " + pick(ANIMALS) + " " + random.nextInt(10, 100));
    }

    private String pick(List<String> words) {
        return words.get(random.nextInt(words.size()));
    }

    /** The guest whose token this is. */
    public CompletableFuture<Guest> verify(String token) {
        Matcher parts = TOKEN.matcher(token);
        Refusal unknown = new Refusal("the token is not one of this server's guests");
        if (!parts.matches() || parts.group(2).length() % 4 == 1) {
            return failedFuture(unknown);
        }
        return sign(parts.group(1), new String(Base64.getUrlDecoder().decode(parts.group(2)), UTF_8))
                .thenCompose(guest -> MessageDigest.isEqual(guest.token().getBytes(UTF_8), token.getBytes(UTF_8))
                        ? completedFuture(guest)
                        : failedFuture(unknown));
    }

    /** The same guest with another name, and so another token. The old one stays good. */
    public CompletableFuture<Guest> rename(String token, String name) {
        return verify(token).thenCompose(guest -> named(guest.id().substring(PREFIX.length()), name));
    }

    private CompletableFuture<Guest> named(String id, String wanted) {
        String name = Normalizer.normalize(wanted, Normalizer.Form.NFC)
                .replaceAll("[\\s\\p{Z}]+", " ")
                .strip();
        // The two joiners are part of ordinary emoji and of Persian words.
        String shown = name.replaceAll("[\u200c\u200d]", "");
        if (BLANK.matcher(shown).matches()
                || name.codePoints().count() > MAX_NAME_CHARS
                || shown.codePoints().anyMatch(Text::isInvisible)) {
            return failedFuture(new Refusal("a name is 1 to " + MAX_NAME_CHARS + " visible characters"));
        }
        return sign(id, name);
    }

    private CompletableFuture<Guest> sign(String id, String name) {
        Base64.Encoder base64 = Base64.getUrlEncoder().withoutPadding();
        String claims = TOKEN_PREFIX + id + "." + base64.encodeToString(name.getBytes(UTF_8));
        return secret.sign("guest", claims)
                .thenApply(signature -> new Guest(PREFIX + id, name, claims + "." + base64.encodeToString(signature)));
    }

    /** Admits guests, and whom the other admits, unless that one names them as guests are named. */
    Authenticator beside(Authenticator others) {
        return new Authenticator() {
            @Override
            public CompletionStage<Identity> authenticate(@Nullable String token) {
                if (token != null && isGuests(token)) {
                    return verify(token).thenApply(guest -> new Identity(guest.id(), guest.name(), rooms));
                }
                return others.authenticate(token).thenApply(identity -> {
                    if (identity.subject() != null && identity.subject().startsWith(PREFIX)) {
                        throw new Refusal("only a guest's identity begins with " + PREFIX);
                    }
                    return identity;
                });
            }

            @Override
            public Optional<Instant> expiry(String token) {
                return isGuests(token) ? Optional.empty() : others.expiry(token);
            }
        };
    }

    private static boolean isGuests(String token) {
        return TOKEN.matcher(token).matches();
    }
}
