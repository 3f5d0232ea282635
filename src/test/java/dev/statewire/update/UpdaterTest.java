package dev.statewire.update;

import static dev.statewire.update.Publisher.ECDSA;
import static dev.statewire.update.Publisher.RSA;
import static dev.statewire.update.Publisher.body;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.internal.Sha256;
import dev.statewire.update.Outcome.Reason;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class UpdaterTest {
    private static final byte[] BODY = body("1.10");

    private final AppState state = new AppState();
    private Updater updater = new Updater(state, RSA.verifier()).forProduct("demo");

    private Outcome offer(FetchedPackage fetched) {
        state.use(() -> Optional.of(fetched));
        return updater.process();
    }

    private void assertInvalid(FetchedPackage fetched, Reason reason) {
        Info before = state.info();
        assertThat(offer(fetched)).isInstanceOfSatisfying(Outcome.Invalid.class, invalid -> {
            assertThat(invalid.reason()).isEqualTo(reason);
            assertThat(invalid.detail()).hasLineCount(1);
        });
        assertThat(state.info()).isEqualTo(before.withOneMoreInvalid());
    }

    @Test
    void anAcceptedPackageCarriesItsBytesAndSignature() {
        Release release = ((Outcome.Accepted) offer(RSA.signed(BODY))).release();
        assertThat(release.body()).isEqualTo(BODY);
        assertThat(RSA.verifier().verify(release.body(), release.signature())).contains(release.keyFingerprint());
        assertThat(state.info()).isEqualTo(new Info("1.10", 0));
    }

    @Test
    void theSameOrAnOlderVersionChangesNothingUnlessDowngradesAreAllowed() {
        offer(RSA.signed(BODY));
        assertThat(offer(RSA.signed(body("v1.10.0")))).isInstanceOf(Outcome.Current.class);
        assertThat(offer(RSA.signed(body("1.9")))).isInstanceOf(Outcome.Older.class);
        assertThat(state.info()).isEqualTo(new Info("1.10", 0));
        updater = updater.allowingDowngrade(true);
        offer(RSA.signed(body("1.9")));
        assertThat(state.info()).isEqualTo(new Info("1.9", 0));
    }

    @Test
    void eachKindOfInvalidPackageHasItsReason() {
        assertInvalid(new FetchedPackage(BODY, List.of()), Reason.MISSING_SIGNATURE);
        assertInvalid(new FetchedPackage(BODY, List.of(" ")), Reason.MISSING_SIGNATURE);
        assertInvalid(new FetchedPackage(BODY, List.of("?\n!")), Reason.MALFORMED_SIGNATURE);
        assertInvalid(
                new FetchedPackage(
                        BODY, IntStream.range(0, 9).mapToObj(i -> "AAA" + i).toList()),
                Reason.MALFORMED_SIGNATURE);
        assertInvalid(ECDSA.signed(BODY), Reason.WRONG_SIGNATURE);
        assertInvalid(new FetchedPackage(body("2"), List.of(RSA.sign(BODY))), Reason.WRONG_SIGNATURE);
        assertInvalid(ECDSA.signed("not JSON".getBytes(UTF_8)), Reason.WRONG_SIGNATURE);
        assertInvalid(RSA.signed("{\"product\":\"a\\nb\",\"version\":\"2\"}".getBytes(UTF_8)), Reason.WRONG_PRODUCT);
    }

    static Stream<String> noPackages() {
        return Stream.of(
                "",
                "<html>",
                "[]",
                "null",
                "{'product':'demo'}",
                "{'version':'2'}",
                "{'product':'demo','version':null}",
                "{'product':'demo','version':'latest'}",
                "{'product':'demo','version':'2026-01-09 9:30 PM'}",
                "{'product':'demo','version':'2026-01-09 21:30:00 CEST'}",
                "{'product':'demo','version':'2\\n3'}",
                "{'product':'demo','version':'2','version':'3'}",
                "{'product':'demo','version':'2'}{}",
                "{'product':'demo','version':'2'",
                "{'product':'demo','version':'" + "1".repeat(129) + "'}",
                "{'product':'demo','version':'2','x':" + "[".repeat(64) + "]".repeat(64) + "}");
    }

    @ParameterizedTest
    @MethodSource("noPackages")
    void aSignedBodyMustBeAPackage(String json) {
        assertInvalid(RSA.signed(json.replace('\'', '"').getBytes(UTF_8)), Reason.NOT_A_PACKAGE);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void aPackageReadsTheSameHoweverItWasSaved(String charset) throws Exception {
        String json =
                "{\r\n  \"notes\": {\"version\": \"9\"},\r\n  \"version\": %s,\r\n  \"product\": \"demo\"\r\n}\r\n";
        offer(RSA.signed(json.formatted("1.10").getBytes(charset)));
        assertThat(state.info()).isEqualTo(new Info("1.10", 0));
        offer(RSA.signed(("\uFEFF" + json.formatted("\"2\"")).getBytes(charset)));
        assertThat(state.info()).isEqualTo(new Info("2", 0));
    }

    @Test
    void aPackageInACodePageIsRefusedWithTheByteAtFault() {
        byte[] body = "{\"product\":\"demo\",\"version\":\"2\",\"by\":\"José\"}".getBytes(ISO_8859_1);

        assertInvalid(RSA.signed(body), Reason.NOT_A_PACKAGE);
        assertThat(((Outcome.Invalid) offer(RSA.signed(body))).detail()).contains("not UTF-8 at byte 41");
    }

    @Test
    void aWrongSignatureIsToldWithWhatTellsTwoBodiesApart() {
        byte[] served = "\uFEFF{\r\n}\r\n".getBytes(UTF_8);

        assertThat(((Outcome.Invalid) offer(new FetchedPackage(served, List.of(RSA.sign(BODY))))).detail())
                .endsWith("9 bytes: SHA-256 " + Sha256.hex(served) + ", from efbbbf7b0d0a7d0d to bbbf7b0d0a7d0d0a,"
                        + " with a byte-order mark, CRLF line ends, a final line break");
    }

    static Stream<List<String>> signatureForms() {
        String plain = RSA.sign(BODY);
        byte[] raw = Base64.getDecoder().decode(plain);
        String other = ECDSA.sign(BODY);
        return Stream.of(
                List.of('"' + plain + '"'),
                List.of(':' + plain + ':'),
                List.of(Base64.getMimeEncoder().encodeToString(raw).replace("\r\n", " ")),
                List.of(Base64.getMimeEncoder().encodeToString(raw).replace("\r\n", "\\n")),
                List.of(Base64.getUrlEncoder().withoutPadding().encodeToString(raw)),
                List.of(plain.replace("=", "%3D")),
                List.of("sig1=:" + plain + ':'),
                List.of(other, plain),
                List.of(other + ", ?!, " + plain));
    }

    @ParameterizedTest
    @MethodSource("signatureForms")
    void aSignatureReadsTheSameHoweverItWasSent(List<String> headers) {
        assertThat(offer(new FetchedPackage(BODY, headers))).isInstanceOf(Outcome.Accepted.class);
    }

    @Test
    void aFeedFaultIsNotCounted() {
        state.use(() -> {
            throw new FeedException(FeedException.Fault.STATUS, "503");
        });
        assertThat(updater.process()).isEqualTo(new Outcome.Failed(FeedException.Fault.STATUS, "503"));
        assertThat(state.info()).isEqualTo(Info.INITIAL);
    }
}
