package dev.statewire.server.jwt;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Json;
import io.smallrye.jwt.auth.principal.AbstractKeyLocationResolver;
import io.smallrye.jwt.auth.principal.JWTAuthContextInfo;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import org.jose4j.http.Get;
import org.jose4j.http.SimpleResponse;
import org.jose4j.lang.UnresolvableKeyException;
import org.jspecify.annotations.Nullable;

/** Asks an identity provider over HTTP, with SmallRye's settings for trust and for a proxy. Its calls block. */
final class KeyServer {
    /** For one that says not to keep its keys at all, as Keycloak does. */
    private static final Duration SHORT_LIFE = Duration.ofMinutes(1);

    private static final Pattern MAX_AGE = Pattern.compile("(?i)\\bmax-age=\"?(\\d{1,9})");

    private final Get http = new Get();

    /** @param trust null for SmallRye's */
    KeyServer(JWTAuthContextInfo settings, @Nullable SSLContext trust) throws IOException, UnresolvableKeyException {
        // It sets a client up for whoever extends it, and fetches nothing yet.
        new AbstractKeyLocationResolver(settings) {
            @Override
            protected Get getHttpGet() {
                return http;
            }

            void setUp() throws IOException {
                initializeHttpsJwks("https:");
            }
        }.setUp();
        if (trust != null) {
            http.setSslSocketFactory(trust.getSocketFactory());
        }
        http.setRetries(0);
    }

    KeySet keys(String url, @Nullable String issuer) throws IOException {
        SimpleResponse reply = get(url);
        String caching =
                String.join(",", Objects.requireNonNullElse(reply.getHeaderValues("Cache-Control"), List.of()));
        Matcher age = MAX_AGE.matcher(caching);
        Duration life = age.find()
                ? Duration.ofSeconds(Long.parseLong(age.group(1)))
                : caching.matches("(?i).*no-(cache|store).*") ? SHORT_LIFE : null;
        return new KeySet(KeySet.parse(text(reply)), issuer, life);
    }

    /** By OpenID's discovery document. */
    KeySet discover(String url) throws IOException {
        JsonNode provider = Json.mapper().readTree(text(get(url)));
        String keys = provider.path("jwks_uri").asText();
        if (!keys.startsWith(url.startsWith("https:") ? "https://" : "http")
                || !provider.path("issuer").isTextual()) {
            throw new IOException("the discovery document lacks its issuer, or a jwks_uri that is as secure as itself");
        }
        return keys(keys, provider.path("issuer").asText());
    }

    private SimpleResponse get(String url) throws IOException {
        try {
            return http.get(url);
        } catch (IOException e) { // It can quote the URL, and so is not kept as the cause.
            throw new IOException(Causes.describe(e).replace(url, withoutSecrets(url)));
        }
    }

    static String withoutSecrets(String url) {
        return url.replaceFirst("//[^/]*@", "//").replaceFirst("\\?.*", "");
    }

    private static String text(SimpleResponse reply) {
        return reply.getBody().replace("\uFEFF", "");
    }
}
