package dev.statewire.server.jwt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.update.Publisher;
import java.io.IOException;
import java.security.PublicKey;
import java.util.List;
import org.jose4j.jwk.JsonWebKeySet;
import org.jose4j.jwk.PublicJsonWebKey;
import org.junit.jupiter.api.Test;

class KeySetTest {
    private static final String SIGNER = """
            -----BEGIN CERTIFICATE-----
            MIHEMHgCAQEwBQYDK2VwMA0xCzAJBgNVBAMMAmNhMB4XDTI2MTIyNTA1MjAxOFoX
            DTI2MTIyNjA1MjAxOFowETEPMA0GA1UEAwwGc2lnbmVyMCowBQYDK2VwAyEASqSK
            y5SYh1VsjvVv5ulTVOFrRyfC1Ie78IoqVlpvJzMwBQYDK2VwA0EASglq5c2z2CB8
            3IInAtDqmH9I21A4pgHCld1GkvIxU/QEC53YRmJGnaFtlljJsCTFtSBsC5tcxkZh
            BqLA+qZAAw==
            -----END CERTIFICATE-----
            """;
    private static final String ITS_AUTHORITY = """
            -----BEGIN CERTIFICATE-----
            MIHUMIGHAhQcjOUYkyk3YoRf9enjEaWVeHIAATAFBgMrZXAwDTELMAkGA1UEAwwC
            Y2EwHhcNMjYxMjI1MDUyMDE4WhcNMjYxMjI2MDUyMDE4WjANMQswCQYDVQQDDAJj
            YTAqMAUGAytlcAMhAMLH5vACye1+hNsC+Hqggpj9SLdn0I9vQw/WNDHSZbK8MAUG
            AytlcANBAD/1cfVmtO4Dv8GNKvKq3k2pl8MnSXqAFAUk5GiRMAODPl0hmhbns+Sc
            0XU6FiKkYFgyVVsWFjEZTVYa/QdGlgQ=
            -----END CERTIFICATE-----
            """;

    private static List<PublicKey> keysIn(String text) throws IOException {
        return KeySet.parse(text).stream().map(PublicJsonWebKey::getPublicKey).toList();
    }

    @Test
    void theAuthorityInAChainSignsNoTokens() throws IOException {
        assertThat(keysIn(SIGNER + ITS_AUTHORITY)).isEqualTo(keysIn(SIGNER));
        assertThat(keysIn(ITS_AUTHORITY + SIGNER)).isEqualTo(keysIn(SIGNER));
        assertThat(keysIn(ITS_AUTHORITY + ITS_AUTHORITY))
                .as("two of one name that sign themselves")
                .hasSize(2);
    }

    @Test
    void aKeyIsReadBesideItsPrivateHalfAndWithoutItsLastLine() throws Exception {
        PublicJsonWebKey key = Provider.key("RS256", "a");
        String pem = Publisher.pem("PUBLIC KEY", key.getPublicKey().getEncoded());

        assertThat(keysIn(pem + Publisher.pem("PRIVATE KEY", key.getPrivateKey().getEncoded())))
                .containsExactly(key.getPublicKey());
        assertThat(keysIn(pem.substring(0, pem.indexOf("-----END")))).containsExactly(key.getPublicKey());
    }

    @Test
    void aKeyForEncryptionIsLeftOutOfASetButTakenAlone() throws Exception {
        PublicJsonWebKey signing = Provider.key("ES256", "a");
        PublicJsonWebKey other = Provider.key("ES256", "b");
        other.setUse("enc");

        assertThat(keysIn(new JsonWebKeySet(other, signing).toJson())).containsExactly(signing.getPublicKey());
        assertThat(keysIn(other.toJson())).containsExactly(other.getPublicKey());
    }

    @Test
    void aKeyMayNameEdDsaByItsCurve() throws Exception {
        PublicJsonWebKey key = Provider.key("EdDSA", "a");
        key.setAlgorithm("Ed25519");

        assertThat(new KeySet(List.of(key), null, null).candidates(new TokenHeader("EdDSA", "a")))
                .containsExactly(key.getPublicKey());
    }
}
