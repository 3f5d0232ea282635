package dev.statewire.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Channel;
import dev.statewire.internal.Sha256;
import dev.statewire.internal.Text;
import dev.statewire.transport.Link;
import dev.statewire.transport.Loop;
import java.io.IOException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Base64;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * How two nodes show each other that they can read the cluster's Redis, where the called node has put its key. Each
 * signs the other's fresh number, so nothing can be replayed, and the key never travels.
 *
 * <pre>
 * called: its number
 * caller: its number, its proof, and what it wants
 * called: its proof, and the answer if it was asked something
 * </pre>
 */
final class PeerHandshake {
    /** The question after which the link is a {@link CallLink}. */
    static final String CALLS = "calls";

    private static final SecureRandom RANDOM = new SecureRandom();

    /** {@code question} is null when a client's frames are to follow. */
    record Call(
            String number,
            String proof,
            @Nullable String question,
            @Nullable JsonNode body) {}

    /** At most one of the last two is set. */
    record Reply(
            String proof,
            @Nullable JsonNode answer,
            @Nullable String failure) {}

    private PeerHandshake() {}

    static String random() {
        return Text.random(RANDOM, 32);
    }

    static String of(String key, String role, String number) {
        return Base64.getEncoder().encodeToString(Sha256.hmac(key, role + " " + number));
    }

    static void require(String key, String role, String number, @Nullable String offered) throws IOException {
        if (offered == null || !MessageDigest.isEqual(of(key, role, number).getBytes(UTF_8), offered.getBytes(UTF_8))) {
            throw new IOException("the " + role + " is not a node of this cluster");
        }
    }

    static void send(Link link, byte[] payload) {
        link.send(Channel.ORDERED, payload, payload.length, true);
        link.flush();
    }

    /** The link's next payload. The link is left paused. */
    static CompletableFuture<byte[]> next(Link link, Duration timeout) {
        CompletableFuture<byte[]> next = new CompletableFuture<>();
        Loop.Timer deadline = link.loop()
                .schedule(
                        timeout.toNanos(),
                        () -> next.completeExceptionally(new IOException("the other node did not answer in time")));
        link.listen(new Link.Listener() {
            @Override
            public void onMessage(int channel, byte[] payload, boolean text) {
                deadline.cancel();
                link.setPaused(true);
                next.complete(payload);
            }

            @Override
            public void onClosed(String reason) {
                deadline.cancel();
                next.completeExceptionally(new IOException("the other node hung up: " + reason));
            }
        });
        link.setPaused(false);
        return next;
    }
}
