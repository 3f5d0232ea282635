package dev.statewire.server.jwt;

import com.fasterxml.jackson.databind.JsonNode;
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
    private static final int TIMEOUT_MS = 3000;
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
        http.setConnectTimeout(TIMEOUT_MS);
        http.setReadTimeout(TIMEOUT_MS);
        http.setRetries(0);
    }

    KeySet keys(String url, @Nullable String issuer) throws IOException {
        SimpleResponse reply = http.get(url);
        Matcher age = MAX_AGE.matcher(
                String.join(",", Objects.requireNonNullElse(reply.getHeaderValues("Cache-Control"), List.of())));
        return new KeySet(
                KeySet.parse(text(reply)),
                issuer,
                age.find() ? Duration.ofSeconds(Long.parseLong(age.group(1))) : null);
    }

    /** By OpenID's discovery document. */
    KeySet discover(String url) throws IOException {
        JsonNode provider = Json.mapper().readTree(text(http.get(url)));
        String keys = provider.path("jwks_uri").asText();
        if (!keys.startsWith(url.startsWith("https:") ? "https://" : "http")
                || !provider.path("issuer").isTextual()) {
            throw new IOException("the discovery document lacks its issuer, or a jwks_uri that is as secure as itself");
        }
        return keys(keys, provider.path("issuer").asText());
    }

    private static String text(SimpleResponse reply) {
        return reply.getBody().replace("\uFEFF", "");
    }
}
