package dev.statewire.update;

import static dev.statewire.update.Publisher.ECDSA;
import static dev.statewire.update.Publisher.ED25519;
import static dev.statewire.update.Publisher.RSA;
import static dev.statewire.update.Publisher.pem;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.statewire.update.signature.Der;
import dev.statewire.update.signature.KeyFile;
import dev.statewire.update.signature.LoopbackCertificate;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.Certificate;
import java.security.interfaces.RSAPublicKey;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class TrustedKeysTest {
    private static final byte[] BODY = Publisher.body("1");

    @TempDir
    Path directory;

    private Path file(Object content) throws IOException {
        return Files.write(
                directory.resolve("key"), content instanceof byte[] bytes ? bytes : ((String) content).getBytes(UTF_8));
    }

    private static boolean trusts(Verifier keys, byte[] body, String signature) {
        return keys.verify(body, Base64.getDecoder().decode(signature)).isPresent();
    }

    /** Values from OSSystems/web-client-server-binary-size-benchmark-rs (Apache-2.0), signed with RSA-1024. */
    @Test
    void agreesWithTheRustImplementation() throws IOException {
        String key = "MIGfMA0GCSqGSIb3DQEBAQUAA4GNADCBiQKBgQDRWfQwtnLYVrLOKxp5J+hTtcwdK/F7xJ5jnIJYb5oERGJTYO97"
                + "sYoQJ8HmU57isKhH0o+D6+VybEvzFnv0Dh2JP5eVt6mPJtDtYHiZHvy0QPbTRTVJFsqu1Uolv4cFU76PRR934lna"
                + "sSaNyGdTIFLQgx3WVrVanGUrHOzALMSEnwIDAQAB";
        String valid = "xcPhKCRaL3YheiVvJOhypjFKW7e8sJzyIve2k+Higp+BtB5ED31rW3wl/noDqvIA7YVyWVnEE/nzRfRrjNOE1ylb"
                + "xwUuOsjRamCr2y6C8q7rBshA6msRmwsVAmIKHcjGWhL/p1bF9WjS7vNbItx0ujHuDlqgTwutvM9XN702IjE=";
        String invalid = "Hx6kv5dndxA/3qi9QAgXlaiyCrhKZLE7TLXVHVIU9XNq0qIyuRWCDaBDSXCbFKTgd26gBY6q30FHpxrDuf09UPnz"
                + "nluxv/0LbGbwyyskj4c5CZwQIGCcj+5a+ypV68G7hzFsaY3l7COvtGfQPnFT3B7JovqoLTpNgh/VtI0PHDo=";
        byte[] body = "{\"product\":\"fooobarrr\",\"version\":\"0.0.2\"}".getBytes(UTF_8);
        Verifier keys = TrustedKeys.read(List.of(file(key)));
        assertThat(trusts(keys, body, valid)).isTrue();
        assertThat(trusts(keys, body, invalid)).isFalse();
    }

    @Test
    void anyKeyInAFileMaySignAndEachHasItsFingerprint() throws IOException {
        Verifier keys = TrustedKeys.read(List.of(file(RSA.publicPem() + ECDSA.publicPem() + ED25519.publicPem())));
        assertThat(Stream.of(RSA, ECDSA, ED25519)
                        .map(signer -> keys.verify(BODY, Base64.getDecoder().decode(signer.sign(BODY)))
                                .orElseThrow()))
                .doesNotHaveDuplicates();
        assertThat(trusts(keys, BODY, new Publisher(ECDSA.keys(), "SHA256withECDSAinP1363Format").sign(BODY)))
                .isTrue();
        assertThat(trusts(keys, BODY, new Publisher(RSA.keys(), "SHA1withRSA").sign(BODY)))
                .isFalse();
        assertThat(keys.verify(BODY, new byte[64])).isEmpty();
    }

    static Stream<Object> forms() {
        String pem = RSA.publicPem();
        RSAPublicKey key = (RSAPublicKey) RSA.keys().getPublic();
        byte[] pkcs1 = Der.sequence(
                Der.tagged(2, key.getModulus().toByteArray()),
                Der.tagged(2, key.getPublicExponent().toByteArray()));
        return Stream.of(
                "\uFEFF" + pem.replace("\n", "\r\n"),
                pem.getBytes(UTF_16),
                ECDSA.publicPem().replaceAll("(?m)^", "# ") + pem,
                "The release key\n" + pem.indent(4),
                pem.replace("\n", "\\n"),
                pem.replace("\n", " "),
                pem("RSA PUBLIC KEY", pkcs1),
                key.getEncoded());
    }

    @ParameterizedTest
    @MethodSource("forms")
    void aKeyReadsTheSameHoweverItWasSaved(Object content) throws IOException {
        assertThat(KeyFile.read(file(content))).containsExactly(RSA.keys().getPublic());
    }

    @Test
    void aCertificateGivesItsKey() throws Exception {
        Certificate certificate = LoopbackCertificate.create().trustStore().getCertificate("mock");
        assertThat(KeyFile.read(file(pem("CERTIFICATE", certificate.getEncoded()))))
                .containsExactly(certificate.getPublicKey());
    }

    static Stream<Arguments> wrongFiles() {
        return Stream.of(
                arguments(pem("PRIVATE KEY", RSA.keys().getPrivate().getEncoded()), "private key"),
                arguments(ED25519.keys().getPrivate().getEncoded(), "private key"),
                arguments(pem("CERTIFICATE REQUEST", BODY), "certificate request"),
                arguments(pem("PGP PUBLIC KEY BLOCK", BODY), "OpenPGP"),
                arguments("ssh-ed25519 AAAAC3Nza me@host", "OpenSSH"),
                arguments("{\"kty\":\"RSA\"}", "JSON Web Key"),
                arguments("\n", "empty"),
                arguments(RSA.publicPem().substring(0, 100), "cut short"),
                arguments(pem("PUBLIC KEY", BODY), "damaged"),
                arguments(Base64.getEncoder().encodeToString(RSA.publicPem().getBytes(UTF_8)), "once more"),
                arguments(Publisher.create("EC", 384, "").publicPem(), "secp384r1"),
                arguments(Publisher.create("Ed448", 448, "").publicPem(), "Ed448"),
                arguments(new byte[KeyFile.MAX_BYTES + 1], "too large"));
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource("wrongFiles")
    void aWrongFileIsNamedForWhatItIs(Object content, String kind) throws IOException {
        Path file = file(content);
        assertThatIOException().isThrownBy(() -> KeyFile.read(file)).withMessageContainingAll(file.toString(), kind);
    }

    @Test
    void aMissingFileAndADirectoryAreNamed() {
        assertThatIOException().isThrownBy(() -> KeyFile.read(directory)).withMessageContaining("is a directory");
        assertThatIOException()
                .isThrownBy(() -> KeyFile.read(directory.resolve("gone")))
                .withMessageEndingWith("gone does not exist");
    }
}
