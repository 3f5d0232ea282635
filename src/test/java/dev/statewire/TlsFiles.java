package dev.statewire;

import dev.statewire.update.Publisher;
import dev.statewire.update.signature.LoopbackCertificate;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509KeyManager;

/** A self-signed certificate for 127.0.0.1, as servers read it. */
public final class TlsFiles {
    private TlsFiles() {}

    /** Writes tls.crt and tls.key, and gives a context that trusts them. */
    public static SSLContext writeTo(Path directory) throws GeneralSecurityException, IOException {
        LoopbackCertificate tls = LoopbackCertificate.create();
        X509KeyManager keys = (X509KeyManager) tls.keys().getKeyManagers()[0];
        String alias = keys.getServerAliases("EC", null)[0];
        Files.writeString(
                directory.resolve("tls.crt"),
                Publisher.pem("CERTIFICATE", keys.getCertificateChain(alias)[0].getEncoded()));
        Files.writeString(
                directory.resolve("tls.key"),
                Publisher.pem("PRIVATE KEY", keys.getPrivateKey(alias).getEncoded()));
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(tls.trustStore());
        SSLContext client = SSLContext.getInstance("TLS");
        client.init(null, trust.getTrustManagers(), null);
        return client;
    }
}
