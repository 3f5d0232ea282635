package dev.statewire.update.signature;

import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.SecureRandom;
import java.security.spec.RSAKeyGenParameterSpec;
import java.security.spec.RSAPrivateCrtKeySpec;
import java.security.spec.RSAPublicKeySpec;

/**
 * The mock's RSA-2048 key, from the JDK's primes. The JDK's own generator tests each candidate without a sieve, and in
 * a cold JVM takes up to two seconds.
 */
public final class MockKeys {
    private static final int PRIME_BITS = 1024;
    private static final BigInteger EXPONENT = RSAKeyGenParameterSpec.F4;

    private MockKeys() {}

    public static KeyPair generate() {
        SecureRandom random = new SecureRandom();
        BigInteger p = prime(random);
        BigInteger q = prime(random);
        BigInteger modulus = p.multiply(q);
        BigInteger lessP = p.subtract(BigInteger.ONE);
        BigInteger lessQ = q.subtract(BigInteger.ONE);
        BigInteger d = EXPONENT.modInverse(lessP.multiply(lessQ));
        try {
            KeyFactory rsa = KeyFactory.getInstance("RSA");
            return new KeyPair(
                    rsa.generatePublic(new RSAPublicKeySpec(modulus, EXPONENT)),
                    rsa.generatePrivate(new RSAPrivateCrtKeySpec(
                            modulus, EXPONENT, d, p, q, d.mod(lessP), d.mod(lessQ), q.modInverse(p))));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JVM has RSA", e);
        }
    }

    /** With its top two bits set, so that the product of two has all its bits. */
    private static BigInteger prime(SecureRandom random) {
        BigInteger prime;
        do {
            prime = new BigInteger(PRIME_BITS, random)
                    .setBit(PRIME_BITS - 1)
                    .setBit(PRIME_BITS - 2)
                    .nextProbablePrime();
        } while (prime.mod(EXPONENT).equals(BigInteger.ONE));
        return prime;
    }
}
