package dev.statewire.server.jwt;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.internal.Json;
import dev.statewire.session.Refusal;
import io.smallrye.jwt.algorithm.SignatureAlgorithm;
import java.io.IOException;
import java.util.Base64;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a signed token says of its own key. None of it is trusted. */
record TokenHeader(String alg, @Nullable String kid) {
    /** @throws Refusal unless it is a JWT with one of these algorithms */
    static TokenHeader of(String token, Set<SignatureAlgorithm> allowed) {
        JsonNode header = part(token, 0);
        String alg = header.path("alg").asText();
        if (allowed.stream().noneMatch(known -> known.getAlgorithm().equals(alg))) {
            throw new Refusal("the token is not signed with an algorithm that this server takes");
        }
        return new TokenHeader(alg, header.path("kid").textValue());
    }

    /** The header or the claims, unverified. */
    static JsonNode part(String token, int place) {
        String[] parts = token.split("\\.", 4);
        try {
            if (parts.length == 3) {
                return Json.mapper()
                        .readTree(Base64.getUrlDecoder()
                                .decode(parts[place].replace('+', '-').replace('/', '_')));
            }
        } catch (IOException | IllegalArgumentException e) {
            // Its message would quote the token.
        }
        throw new Refusal("the token is not a JWT");
    }

    /** As a JWK names it. */
    String keyType() {
        return alg.startsWith("ES") ? "EC" : alg.startsWith("Ed") ? "OKP" : "RSA";
    }
}
