package dev.statewire.replication;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.internal.Json;
import dev.statewire.session.SignedRelease;
import dev.statewire.session.internal.Malformed;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Base64;

/** A release as it travels, encoded once for every client. */
public record ReleaseFrame(SignedRelease release, String signature, byte[] body) {
    private record Head(String version, String signature) {}

    public static ReleaseFrame of(SignedRelease release) {
        String signature = Base64.getEncoder().encodeToString(release.signature());
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        body.writeBytes(Json.bytes(new Head(release.version(), signature)));
        body.write('\n');
        body.writeBytes(release.body());
        return new ReleaseFrame(release, signature, body.toByteArray());
    }

    public static ReleaseFrame read(byte[] body) throws Malformed {
        int end = 0;
        while (end < body.length && body[end] != '\n') {
            end++;
        }
        try {
            JsonNode head = Json.mapper().readTree(body, 0, end);
            String signature = head.required("signature").asText();
            SignedRelease release = new SignedRelease(
                    head.required("version").asText(),
                    Arrays.copyOfRange(body, end + 1, body.length),
                    Base64.getDecoder().decode(signature));
            return new ReleaseFrame(release, signature, body);
        } catch (IOException | IllegalArgumentException e) {
            throw new Malformed("a release lacks its version, its signature or its bytes");
        }
    }
}
