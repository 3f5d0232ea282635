package dev.statewire.server.jwt;

import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import dev.statewire.room.Authenticator;
import dev.statewire.settings.SettingException;
import io.quarkus.runtime.LaunchMode;
import io.quarkus.tls.TlsConfiguration;
import io.quarkus.tls.TlsConfigurationRegistry;
import io.smallrye.config.SmallRyeConfig;
import io.smallrye.jwt.KeyProvider;
import io.smallrye.jwt.algorithm.SignatureAlgorithm;
import io.smallrye.jwt.auth.principal.JWTAuthContextInfo;
import io.smallrye.jwt.auth.principal.JWTParser;
import io.smallrye.jwt.util.ResourceUtils;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.microprofile.config.Config;

/** Makes the authenticator that {@code mp.jwt} describes; or, where that names no key, {@code quarkus.oidc}. */
@Singleton
public final class JwtSettings {
    private static final String LOCATION = "mp.jwt.verify.publickey.location";
    private static final String SKEW = "mp.jwt.verify.clock.skew";
    private static final int MAX_FILE_BYTES = 1 << 20;

    /** What Quarkus sets in dev mode and tests, if the application names none. */
    private static final String MADE_UP_ISSUER = "https://quarkus.io/issuer";

    /** A token that waits this out, and then a quick fetch, is still within its handshake. */
    private static final Duration PROVIDER_PAUSE = Duration.ofSeconds(3);

    private static final Duration FILE_PAUSE = Duration.ofMillis(100);
    private static final Duration FILE_LIFE = Duration.ofSeconds(10);

    private final SmallRyeConfig config;
    private final JWTParser parser;
    private final JWTAuthContextInfo smallRye;

    /** By name; with none, the default. */
    private final Function<Optional<String>, Optional<TlsConfiguration>> tls;

    @Inject
    JwtSettings(Config config, JWTParser parser, JWTAuthContextInfo smallRye, TlsConfigurationRegistry tls) {
        this(config, parser, smallRye, name -> name.isPresent() ? tls.get(name.get()) : tls.getDefault());
    }

    JwtSettings(
            Config config,
            JWTParser parser,
            JWTAuthContextInfo smallRye,
            Function<Optional<String>, Optional<TlsConfiguration>> tls) {
        this.config = config.unwrap(SmallRyeConfig.class);
        this.parser = parser;
        this.smallRye = smallRye;
        this.tls = tls;
    }

    /** Stops the start if no key is named, or a file of keys cannot be read. A provider may be down. */
    public Authenticator authenticator() {
        OidcSettings oidc = new OidcSettings(config);
        Optional<String> inline = text("mp.jwt.verify.publickey").filter(key -> !oidc.exist() || !isMadeUp());
        Optional<String> location = text("smallrye.jwt.verify.key.location").or(() -> text(LOCATION));
        boolean ownKey = inline.or(() -> location)
                .or(() -> text("smallrye.jwt.verify.secretkey"))
                .isPresent();
        if (!ownKey && !oidc.exist()) {
            throw new SettingException(
                    LOCATION, "statewire.auth.mode=jwt needs a key file or a JWKS URL, or else " + OidcSettings.URL);
        }
        try {
            JWTAuthContextInfo rules = new JWTAuthContextInfo(smallRye);
            if (LaunchMode.current().isDevOrTest() && MADE_UP_ISSUER.equals(rules.getIssuedBy())) {
                rules.setIssuedBy(null);
            }
            if (isSet(SKEW)) { // SmallRye takes 0 for its default.
                rules.setClockSkew(config.getValue(SKEW, Integer.class));
            }
            if (!ownKey) {
                return fromOidc(oidc, rules);
            } else if (needsSmallRyesKeys(rules)) {
                return new JwtAuthenticator(new TokenVerifier(parser, rules, null, false), Map.of());
            }
            KeyCache keys = inline.isPresent() ? fixed(inline.get()) : at(location.orElseThrow(), rules);
            return new JwtAuthenticator(
                    new TokenVerifier(parser, forOurKeys(rules, Optional.empty()), keys, false), Map.of());
        } catch (SettingException e) {
            throw e;
        } catch (Exception e) {
            throw new SettingException(
                    !ownKey ? "quarkus.oidc" : inline.isPresent() ? "mp.jwt.verify.publickey" : LOCATION,
                    Causes.describe(e),
                    e);
        }
    }

    private Optional<String> text(String name) {
        return config.getOptionalValue(name, String.class).map(String::strip).filter(value -> !value.equals("NONE"));
    }

    /** In dev mode and tests, Quarkus makes a pair of keys for an application that names none. */
    private boolean isMadeUp() {
        return LaunchMode.current().isDevOrTest()
                && text("smallrye.jwt.sign.key").isPresent();
    }

    /** Shared secrets, key stores, encrypted tokens and the like are left to it. */
    private static boolean needsSmallRyesKeys(JWTAuthContextInfo rules) {
        return rules.getKeyProvider() == KeyProvider.AWS_ALB
                || rules.isVerifyCertificateThumbprint()
                || rules.getSignatureAlgorithm().stream().anyMatch(JwtSettings::isSymmetric)
                || Stream.of(
                                rules.getSecretKeyContent(),
                                rules.getPublicVerificationKey(),
                                rules.getTokenKeyId(),
                                rules.getDecryptionKeyContent(),
                                rules.getDecryptionKeyLocation(),
                                rules.getPrivateDecryptionKey())
                        .anyMatch(Objects::nonNull);
    }

    private static boolean isSymmetric(SignatureAlgorithm algorithm) {
        return algorithm.name().startsWith("HS");
    }

    /** With no key of their own, and every asymmetric algorithm unless some are named. */
    private JWTAuthContextInfo forOurKeys(JWTAuthContextInfo rules, Optional<String> algorithm) {
        rules.setPublicKeyContent(null);
        rules.setPublicKeyLocation(null);
        if (Stream.of("mp.jwt.verify.publickey.algorithm", "smallrye.jwt.verify.algorithm")
                .noneMatch(this::isSet)) {
            rules.setSignatureAlgorithm(Stream.of(SignatureAlgorithm.values())
                    .filter(each -> !isSymmetric(each)
                            && algorithm.map(each.name()::equalsIgnoreCase).orElse(true))
                    .collect(Collectors.toSet()));
        }
        return rules;
    }

    /** Quarkus gives a default as a value. */
    private boolean isSet(String name) {
        return text(name).isPresent() && config.getConfigValue(name).getConfigSourceOrdinal() >= 0;
    }

    private Authenticator fromOidc(OidcSettings oidc, JWTAuthContextInfo rules) throws Exception {
        oidc.addTo(rules);
        Optional<TlsConfiguration> trust =
                tls.apply(oidc.tlsConfiguration()).filter(set -> set.getTrustStoreOptions() != null);
        KeyCache keys = oidc.publicKey().isPresent()
                ? fixed(oidc.publicKey().get())
                : remote(
                        oidc.url(),
                        oidc.source(new KeyServer(
                                rules, trust.isPresent() ? trust.get().createSSLContext() : null)),
                        rules);
        return new JwtAuthenticator(
                new TokenVerifier(parser, forOurKeys(rules, oidc.algorithm()), keys, oidc.checksIssuer()),
                oidc.requiredClaims());
    }

    private static KeyCache fixed(String text) throws IOException {
        KeySet keys = new KeySet(KeySet.parse(text), null, null);
        return local("the setting", () -> keys);
    }

    private static KeyCache at(String location, JWTAuthContextInfo rules) throws Exception {
        if (location.matches("https?://.*")) {
            KeyServer server = new KeyServer(rules, null);
            return remote(location, () -> server.keys(location, null), rules);
        }
        KeyCache.Source file = () -> {
            try (InputStream in = ResourceUtils.getResourceStream(location)) {
                if (in == null) {
                    throw new IOException("there is no file " + location);
                }
                return new KeySet(KeySet.parse(Text.decode(in.readNBytes(MAX_FILE_BYTES))), null, null);
            }
        };
        file.fetch();
        return local(location, file);
    }

    private static KeyCache local(String name, KeyCache.Source source) {
        return started(new KeyCache(name, source, timing(FILE_PAUSE, FILE_LIFE)));
    }

    private static KeyCache remote(String url, KeyCache.Source source, JWTAuthContextInfo rules) {
        return started(new KeyCache(
                KeyServer.withoutSecrets(url),
                source,
                timing(PROVIDER_PAUSE, Duration.ofMinutes(rules.getJwksRefreshInterval()))));
    }

    private static KeyCache.Timing timing(Duration pause, Duration longestLife) {
        return new KeyCache.Timing(pause, Duration.ofSeconds(1), Duration.ofSeconds(6), longestLife);
    }

    private static KeyCache started(KeyCache keys) {
        var unused = keys.current();
        return keys;
    }
}
