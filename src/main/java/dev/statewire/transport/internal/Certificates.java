package dev.statewire.transport.internal;

import dev.statewire.internal.Causes;
import dev.statewire.transport.Dialer;
import java.security.cert.CertificateException;

/** What dialers do about a server's certificate. */
public final class Certificates {
    private Certificates() {}

    /** A certificate that is not trusted is a refusal, since trying again cannot help. Other failures are unchanged. */
    public static Throwable refuseIfUntrusted(Throwable failure) {
        return Causes.find(failure, CertificateException.class).isPresent()
                ? new Dialer.Refused("the server's certificate was refused: " + Causes.describe(failure))
                : failure;
    }
}
