package dev.statewire.room.admission;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.room.Identity;
import dev.statewire.session.Refusal;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TokenChecksTest {
    private final TokenChecks checks = new TokenChecks();
    private final CompletableFuture<Identity> slow = new CompletableFuture<>();

    private CompletableFuture<Identity> check(String token, String host) {
        return checks.check(
                given -> given.startsWith("forged") ? slow : completedFuture(Identity.of(given)),
                token,
                TokenSource.machine(new InetSocketAddress(host, 1)));
    }

    @Test
    void forgedTokensKeepOutOnlyNewOnesFromTheirOwnAddress() {
        assertThat(check("ann", "127.0.0.1")).isCompleted();
        List<CompletableFuture<Identity>> flood = IntStream.range(0, 800)
                .mapToObj(i -> check("forged" + i, "127.0.0.1"))
                .toList();

        assertThat(flood).filteredOn(verdict -> !verdict.isDone()).hasSize(TokenChecks.MAX_UNDER_WAY);
        assertThat(check("ann", "127.0.0.1")).isCompleted();
        assertThat(check("bob", "127.0.0.2")).isCompleted();
        assertThat(check("cy", "127.0.0.1")).isCompletedExceptionally();

        slow.completeExceptionally(new Refusal("it is forged"));
        assertThat(check("cy", "127.0.0.1")).isCompleted();
    }
}
