package dev.statewire.update.signature;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.ECGenParameterSpec;
import javax.net.ssl.KeyManagerFactory;
import javax.security.auth.x500.X500Principal;

/** A fresh key and a self-signed certificate for 127.0.0.1, which exist in memory only. */
public record LoopbackCertificate(KeyManagerFactory keys, KeyStore trustStore) {
    private static final byte[] ECDSA_WITH_SHA256 = Der.sequence(Der.oid("2a8648ce3d040302"));
    private static final byte[] SUBJECT_ALT_NAME = Der.oid("551d11");

    public static LoopbackCertificate create() throws GeneralSecurityException, IOException {
        KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
        generator.initialize(new ECGenParameterSpec("secp256r1"));
        KeyPair pair = generator.generateKeyPair();
        Certificate certificate = selfSigned(pair);

        KeyStore keyStore = emptyStore();
        keyStore.setKeyEntry("mock", pair.getPrivate(), new char[0], new Certificate[] {certificate});
        KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keys.init(keyStore, new char[0]);
        KeyStore trustStore = emptyStore();
        trustStore.setCertificateEntry("mock", certificate);
        return new LoopbackCertificate(keys, trustStore);
    }

    // The layout is RFC 5280's. The key dies with the process, so the dates need not limit it.
    private static Certificate selfSigned(KeyPair pair) throws GeneralSecurityException {
        byte[] name = new X500Principal("CN=Statewire mock feed").getEncoded();
        byte[] address = Der.tagged(0x87, new byte[] {127, 0, 0, 1});
        byte[] content = Der.sequence(
                Der.tagged(0xa0, Der.tagged(0x02, new byte[] {2})), // version 3
                Der.tagged(0x02, new byte[] {1}), // serial number
                ECDSA_WITH_SHA256,
                name,
                Der.sequence(
                        Der.tagged(0x17, "700101000000Z".getBytes(US_ASCII)),
                        Der.tagged(0x18, "99991231235959Z".getBytes(US_ASCII))),
                name,
                pair.getPublic().getEncoded(),
                Der.tagged(
                        0xa3, Der.sequence(Der.sequence(SUBJECT_ALT_NAME, Der.tagged(0x04, Der.sequence(address))))));
        Signature signer = Signature.getInstance("SHA256withECDSA");
        signer.initSign(pair.getPrivate());
        signer.update(content);
        byte[] certificate = Der.sequence(content, ECDSA_WITH_SHA256, Der.bitString(signer.sign()));
        return CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(certificate));
    }

    // JKS, because PKCS#12 would spend start-up time stretching a password that protects nothing.
    private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, null);
        return store;
    }
}
