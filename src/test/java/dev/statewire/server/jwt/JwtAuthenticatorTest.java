package dev.statewire.server.jwt;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.statewire.LogLines;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Json;
import dev.statewire.room.Authenticator;
import dev.statewire.room.Identity;
import dev.statewire.session.Refusal;
import dev.statewire.update.Publisher;
import io.quarkus.runtime.configuration.DurationConverter;
import io.smallrye.config.EnvConfigSource;
import io.smallrye.config.PropertiesConfigSource;
import io.smallrye.config.SmallRyeConfigBuilder;
import io.smallrye.jwt.algorithm.SignatureAlgorithm;
import io.smallrye.jwt.auth.principal.DefaultJWTParser;
import io.smallrye.jwt.auth.principal.JWTAuthContextInfo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.eclipse.microprofile.config.Config;
import org.jose4j.jwk.PublicJsonWebKey;
import org.jose4j.jwt.JwtClaims;
import org.jose4j.jwt.NumericDate;
import org.jose4j.lang.JoseException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JwtAuthenticatorTest {
    private static final String LOCATION = "mp.jwt.verify.publickey.location";

    private final Provider provider = new Provider();
    private final JWTAuthContextInfo smallRye = new JWTAuthContextInfo();
    private final LogLines log = new LogLines();
    private Authenticator authenticator;

    JwtAuthenticatorTest() throws IOException {}

    @AfterEach
    void close() {
        provider.close();
        log.close();
    }

    private void configure(Map<String, String> settings) {
        Config config = new SmallRyeConfigBuilder()
                .withConverter(Duration.class, 200, new DurationConverter())
                .withSources(
                        settings.keySet().stream().allMatch(name -> name.matches("[A-Z_]+"))
                                ? new EnvConfigSource(settings, 300)
                                : new PropertiesConfigSource(settings, "test"))
                .build();
        smallRye.setJwksRefreshInterval(60);
        authenticator = new JwtSettings(config, new DefaultJWTParser(smallRye), smallRye, name -> Optional.empty())
                .authenticator();
    }

    /** With a pause that a test can wait out. */
    private void followProvider() throws Exception {
        KeyServer server = new KeyServer(smallRye, null);
        KeyCache keys = new KeyCache(
                "the provider",
                () -> server.keys(provider.url() + "/keys", null),
                new KeyCache.Timing(ofMillis(200), ofSeconds(5), ofSeconds(10), ofHours(1)));
        smallRye.setSignatureAlgorithm(Set.of(SignatureAlgorithm.ES256));
        authenticator = new JwtAuthenticator(
                new TokenVerifier(new DefaultJWTParser(smallRye), smallRye, keys, false), Map.of());
    }

    private CompletableFuture<Identity> offer(PublicJsonWebKey key, Consumer<JwtClaims> change) throws JoseException {
        return authenticator.authenticate(provider.issue(key, "ann", change)).toCompletableFuture();
    }

    private static String verdict(CompletableFuture<Identity> offered) {
        return offered.handle((identity, failure) -> failure == null
                        ? "in"
                        : Causes.find(failure, Refusal.class)
                                .map(Refusal::getMessage)
                                .orElse("try again"))
                .join();
    }

    private String verdict(PublicJsonWebKey key) throws JoseException {
        return verdict(offer(key, claims -> {}));
    }

    @ParameterizedTest
    @ValueSource(strings = {"RS256", "RS512", "PS256", "ES256", "ES384", "ES512", "EdDSA"})
    void theUsualAlgorithmsWorkFromAProviderAndFromAFileHoweverItWasSaved(String algorithm, @TempDir Path directory)
            throws Exception {
        PublicJsonWebKey key = provider.publish(algorithm, "a");
        configure(Map.of(LOCATION, provider.url() + "/keys"));
        assertThat(verdict(key)).isEqualTo("in");

        String pem = Publisher.pem("PUBLIC KEY", key.getPublicKey().getEncoded());
        for (String text : List.of(
                pem.replace("\n", "\r\n"),
                key.toJson(),
                Base64.getUrlEncoder().encodeToString(key.toJson().getBytes(UTF_8)))) {
            configure(Map.of(
                    LOCATION,
                    Files.writeString(directory.resolve("key"), text, UTF_16).toString()));
            assertThat(verdict(key)).isEqualTo("in");
            assertThat(verdict(Provider.key("ES256", "a"))).isEqualTo("the token is not signed by a known key");
        }
    }

    @Test
    void aTokenCannotChooseNoSignatureOrThePublicKeyAsItsSecret() throws Exception {
        PublicJsonWebKey key = provider.publish("RS256", "a");
        configure(Map.of(LOCATION, provider.url() + "/keys"));
        String[] parts = provider.issue(key, "ann", claims -> {}).split("\\.", -1);

        for (String algorithm : List.of("none", "HS256")) {
            String header =
                    Base64.getUrlEncoder().withoutPadding().encodeToString(Json.bytes(Map.of("alg", algorithm)));
            assertThat(verdict(authenticator
                            .authenticate(header + "." + parts[1] + ".")
                            .toCompletableFuture()))
                    .contains("algorithm");
        }
        assertThat(verdict(authenticator.authenticate("a secret").toCompletableFuture()))
                .isEqualTo("the token is not a JWT");
    }

    @Test
    void anAlgorithmThatIsNamedIsTheOnlyOne() throws Exception {
        PublicJsonWebKey key = provider.publish("ES256", "a");
        configure(Map.of(LOCATION, provider.url() + "/keys", "mp.jwt.verify.publickey.algorithm", "RS256"));

        assertThat(verdict(key)).contains("algorithm");
    }

    @Test
    void anOutageRefusesNobodyForGoodAndIsLoggedOnce() throws Exception {
        PublicJsonWebKey known = provider.publish("ES256", "a");
        provider.down = true;
        followProvider();
        assertThat(verdict(known)).isEqualTo("try again");

        provider.down = false;
        assertThat(verdict(known)).isEqualTo("in");
        provider.down = true;
        assertThat(verdict(provider.publish("ES256", "new"))).isEqualTo("try again");
        assertThat(verdict(Provider.key("ES256", "a")))
                .as("its name may have a new key")
                .isEqualTo("try again");
        assertThat(verdict(known)).isEqualTo("in");
        assertThat(log.lines)
                .filteredOn(line -> line.contains("last good ones stay in use"))
                .singleElement()
                .asString()
                .contains("503");
    }

    @Test
    void aFloodOfMadeUpKeysNeitherReachesTheProviderNorHoldsANewKeyBack() throws Exception {
        provider.publish("ES256", "a");
        followProvider();
        String madeUp = provider.issue(Provider.key("ES256", "made up"), "ann", claims -> {});
        List<CompletableFuture<Identity>> flood = Stream.generate(
                        () -> authenticator.authenticate(madeUp).toCompletableFuture())
                .limit(300)
                .toList();

        assertThat(flood.stream().map(JwtAuthenticatorTest::verdict))
                .doesNotContain("in")
                .contains("the token is not signed by a known key");
        assertThat(provider.fetches).hasValueLessThan(30);
        assertThat(verdict(provider.publish("ES256", "b"))).isEqualTo("in");
    }

    @Test
    void aKeyThatIsWithdrawnStopsWorkingAndItsNameCanBeUsedAgain() throws Exception {
        PublicJsonWebKey old = provider.publish("ES256", "a");
        followProvider();
        assertThat(verdict(old)).isEqualTo("in");
        provider.published.clear();
        provider.publish("ES256", "b");

        await().until(() -> !verdict(old).equals("in"));
        provider.published.clear();
        assertThat(verdict(provider.publish("ES256", "b"))).isEqualTo("in");
    }

    @Test
    void roomsThatAreNullOrNoTextAdmitNowhere() throws Exception {
        PublicJsonWebKey key = provider.publish("ES256", "a");
        followProvider();

        for (Object rooms : new Object[] {null, List.of(), 7, Map.of("chat", "*"), true}) {
            assertThat(offer(key, claims -> claims.setClaim("rooms", rooms))
                            .join()
                            .rooms())
                    .as("%s", rooms)
                    .isEmpty();
        }
        assertThat(offer(key, claims -> {}).join().rooms()).containsExactly("*");
    }

    @Test
    void aTokenLastsAMinutePastItsExpiry() throws Exception {
        PublicJsonWebKey key = provider.publish("ES256", "a");
        followProvider();
        long now = Instant.now().getEpochSecond();
        String late = provider.issue(key, "ann", claims -> claims.setExpirationTime(NumericDate.fromSeconds(now - 20)));

        assertThat(verdict(authenticator.authenticate(late).toCompletableFuture()))
                .isEqualTo("in");
        assertThat(authenticator.expiry(late)).contains(Instant.ofEpochSecond(now + 40));
        assertThat(verdict(offer(key, claims -> claims.setExpirationTime(NumericDate.fromSeconds(now - 61)))))
                .isEqualTo("the token has expired");
    }

    @Test
    void thatLeewayCanBeNone() throws Exception {
        PublicJsonWebKey key = provider.publish("ES256", "a");
        configure(Map.of(LOCATION, provider.url() + "/keys", "mp.jwt.verify.clock.skew", "0"));
        NumericDate justNow = NumericDate.fromSeconds(Instant.now().getEpochSecond() - 2);

        assertThat(verdict(offer(key, claims -> claims.setExpirationTime(justNow))))
                .isEqualTo("the token has expired");
    }

    @Test
    void theSettingsOfQuarkusOidcAreEnoughAndTheirRulesHold() throws Exception {
        PublicJsonWebKey key = provider.publish("ES256", "a");
        configure(Map.of(
                "quarkus.oidc.auth-server-url", provider.url() + "/",
                "quarkus.oidc.token.audience", "game,shop",
                "quarkus.oidc.token.required-claims.org", "ours"));
        Consumer<JwtClaims> right = claims -> {
            claims.setAudience("game");
            claims.setClaim("org", "ours");
        };

        assertThat(verdict(offer(key, right))).isEqualTo("in");
        assertThat(verdict(offer(key, right.andThen(claims -> claims.setIssuer("https://other.example")))))
                .contains("another issuer");
        assertThat(verdict(offer(key, right.andThen(claims -> claims.setAudience("mail")))))
                .contains("another audience");
        assertThat(verdict(offer(key, right.andThen(claims -> claims.setClaim("org", "theirs")))))
                .contains("required value of org");
        assertThat(verdict(offer(key, right.andThen(claims -> claims.setClaim("typ", "Refresh")))))
                .contains("refresh token");
    }

    @Test
    void theyHoldAsVariablesToo() throws Exception {
        PublicJsonWebKey key = provider.publish("ES256", "a");
        configure(Map.of(
                "QUARKUS_OIDC_AUTH_SERVER_URL", provider.url(),
                "QUARKUS_OIDC_TOKEN_ISSUED_AT_REQUIRED", "false",
                "QUARKUS_OIDC_TOKEN_REQUIRED_CLAIMS_AMR", "pwd, mfa"));

        assertThat(verdict(offer(key, claims -> claims.setClaim("amr", "pwd")))).contains("required value of amr");
        assertThat(verdict(offer(key, claims -> {
                    claims.setClaim("amr", List.of("mfa", "pwd"));
                    claims.unsetClaim("iat");
                })))
                .isEqualTo("in");
    }

    @Test
    void keysThatComeTooLateForOneTokenServeTheNext() throws Exception {
        KeySet slow = new KeySet(List.of(Provider.key("ES256", "a")), null, null);
        CompletableFuture<KeySet> reply = new CompletableFuture<>();
        KeyCache keys = new KeyCache(
                "the provider", reply::join, new KeyCache.Timing(ofHours(1), ofMillis(1), ofMillis(50), ofHours(1)));
        assertThatThrownBy(keys.current()::join).hasMessageContaining("no answer in time");

        reply.complete(slow);
        await().until(() -> slow.equals(keys.current().getNow(null)));
    }

    @Test
    void theSecretsInAProvidersUrlStayOutOfTheLog() throws Exception {
        provider.down = true;
        configure(Map.of(LOCATION, provider.url() + "/keys?secret=hunter2"));

        assertThat(verdict(Provider.key("ES256", "a"))).isEqualTo("try again");
        assertThat(log.lines).anyMatch(line -> line.contains("503")).noneMatch(line -> line.contains("hunter2"));
    }

    @Test
    void aFileThatHoldsNoKeyStopsTheStart(@TempDir Path directory) throws IOException {
        String file = Files.writeString(
                        directory.resolve("key"), "-----BEGIN PRIVATE KEY-----\nAAAA\n-----END PRIVATE KEY-----")
                .toString();

        assertThatThrownBy(() -> configure(Map.of(LOCATION, file)))
                .hasMessageStartingWith(LOCATION + ": ")
                .hasMessageContaining("BEGIN PUBLIC KEY");
        assertThatThrownBy(() -> configure(Map.of(LOCATION, "gone.pem")))
                .hasMessageEndingWith("there is no file gone.pem");
    }
}
