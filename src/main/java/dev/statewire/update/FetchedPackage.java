package dev.statewire.update;

import java.util.List;

/** A package as it arrived. Nothing in it has been checked. */
public final class FetchedPackage {
    private final byte[] body;
    private final List<String> signatureHeaders;

    /** Copies the body and the values of its {@code Signature} headers, which are still in base64. */
    public FetchedPackage(byte[] body, List<String> signatureHeaders) {
        this.body = body.clone();
        this.signatureHeaders = List.copyOf(signatureHeaders);
    }

    /** A copy of the bytes that the signature should cover. */
    public byte[] body() {
        return body.clone();
    }

    /** The value of each {@code Signature} header. */
    public List<String> signatureHeaders() {
        return signatureHeaders;
    }
}
