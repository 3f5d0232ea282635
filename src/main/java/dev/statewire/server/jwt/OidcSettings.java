package dev.statewire.server.jwt;

import dev.statewire.settings.SettingException;
import io.smallrye.config.SmallRyeConfig;
import io.smallrye.jwt.auth.principal.JWTAuthContextInfo;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What an application has set for the default tenant of {@code quarkus-oidc}. That extension need not be there. */
record OidcSettings(SmallRyeConfig config) {
    static final String URL = "quarkus.oidc.auth-server-url";
    private static final String ANY = "any";

    /** Without the extension, nothing tells Quarkus that a variable's name has a dash. */
    private static final Pattern REQUIRED_CLAIM =
            Pattern.compile("(quarkus\\.oidc\\.token\\.required[-.]claims\\.(.+?))(?:\\[\\d+])?");

    private Optional<String> text(String name) {
        return config.getOptionalValue("quarkus.oidc." + name, String.class).map(String::strip);
    }

    private boolean isOn(String name) {
        return config.getOptionalValue("quarkus.oidc." + name, Boolean.class).orElse(true);
    }

    boolean exist() {
        return isOn("enabled")
                && isOn("tenant-enabled")
                && (publicKey().isPresent() || text("auth-server-url").isPresent());
    }

    Optional<String> publicKey() {
        return text("public-key");
    }

    String url() {
        return text("auth-server-url").orElseThrow().replaceFirst("/+$", "");
    }

    Optional<String> tlsConfiguration() {
        return text("tls.tls-configuration-name");
    }

    Optional<String> algorithm() {
        return text("token.signature-algorithm");
    }

    KeyCache.Source source(KeyServer server) {
        if (isOn("discovery-enabled")) {
            String document = below(text("discovery-path").orElse(".well-known/openid-configuration"));
            return () -> server.discover(document);
        }
        String keys = below(text("jwks-path")
                .orElseThrow(() -> new SettingException("quarkus.oidc.jwks-path", "is needed without discovery")));
        return () -> server.keys(keys, null);
    }

    private String below(String path) {
        return path.matches("https?://.*") ? path : url() + "/" + path.replaceFirst("^/", "");
    }

    /** Whether a token must name the issuer that discovery gives. */
    boolean checksIssuer() {
        return !text("token.issuer").equals(Optional.of(ANY));
    }

    /** Fills in what {@code mp.jwt} leaves open. */
    void addTo(JWTAuthContextInfo rules) {
        if (rules.getIssuedBy() == null && checksIssuer()) {
            text("token.issuer").ifPresent(rules::setIssuedBy);
        }
        if (rules.getExpectedAudience() == null) {
            config.getOptionalValues("quarkus.oidc.token.audience", String.class)
                    .filter(audiences -> !audiences.equals(List.of(ANY)))
                    .ifPresent(audiences -> rules.setExpectedAudience(Set.copyOf(audiences)));
        }
        config.getOptionalValue("quarkus.oidc.token.lifespan-grace", Integer.class)
                .ifPresent(rules::setClockSkew);
        if (!isOn("token.issued-at-required")) {
            rules.setMaxTimeToLiveSecs(-1L); // SmallRye's way to say so.
        }
        config.getOptionalValue("quarkus.oidc.token.age", Duration.class)
                .ifPresent(age -> rules.setTokenAge(age.toSeconds()));
    }

    /** By claim, the values that it must have. */
    Map<String, List<String>> requiredClaims() {
        Map<String, List<String>> required = new TreeMap<>();
        for (String setting : config.getPropertyNames()) {
            Matcher claim = REQUIRED_CLAIM.matcher(setting);
            if (claim.matches()) {
                required.put(
                        claim.group(2).replace("\"", ""),
                        config.getValues(claim.group(1), String.class).stream()
                                .map(String::strip)
                                .toList());
            }
        }
        text("token.token-type").ifPresent(type -> required.put("typ", List.of(type)));
        return required;
    }
}
