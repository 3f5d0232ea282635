package dev.statewire.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.statewire.internal.Causes;
import dev.statewire.internal.Workers;
import io.vertx.core.Future;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.RedisConnection;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One connection that runs one script, in the order of the calls, and is replaced when it fails. Each write to Redis takes all
 * the calls that wait.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Every failure ends in the calls' own futures.
final class ScriptConnection {
    /** After a failed attempt to connect, calls fail at once for this long. */
    private static final long REST_NS = 100_000_000;

    private static final int REPLICA_TIMEOUT_MS = 1000;

    /** The script said no, or that it needs more keys. */
    static final class Refused extends Exception {
        private final String word;
        final transient List<String> neededKeys;

        private Refused(String word, List<String> neededKeys) {
            super(explained(word), null, false, false);
            this.word = word;
            this.neededKeys = neededKeys;
        }

        private static String explained(String word) {
            return word
                    + switch (word) {
                        case "SETTLING" -> " (no node takes rooms just now)";
                        case "LAPSED" -> " (this node's lease has lapsed)";
                        case "FENCED" -> " (this node no longer holds it)";
                        default -> "";
                    };
        }
    }

    /** @param replicated whether it counts only once the replicas have it */
    private record Call(
            List<String> keys, List<?> arguments, boolean replicated, CompletableFuture<Optional<Response>> answer) {}

    private record Open(Redis client, RedisConnection connection) {}

    private final RedisClients clients;
    private final String source;
    private final String hash;
    private final long timeoutMs;
    private final int minReplicas;

    /** Guarded by its own monitor. */
    private final List<Call> waiting = new ArrayList<>();

    /** Keeps the order of calls, and owns the fields below. */
    private final Executor sender = Workers.bounded("statewire-redis", 1);

    private @Nullable Open open;
    private @Nullable Exception refusal;
    private long refusedNs;

    ScriptConnection(RedisClients clients, String script, Duration timeout, int minReplicas) {
        this.clients = clients;
        this.source = resource("prologue.lua") + resource(script);
        this.hash = sha1(source);
        this.timeoutMs = timeout.toMillis();
        this.minReplicas = minReplicas;
    }

    private static String resource(String name) {
        try (InputStream in = requireNonNull(ScriptConnection.class.getResourceAsStream(name))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String sha1(String text) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-1").digest(text.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JVM has SHA-1", e);
        }
    }

    /** Whether the script said no, with this word. */
    static boolean says(@Nullable Throwable failure, String word) {
        return failure != null
                && Causes.find(failure, Refused.class)
                        .filter(refused -> refused.word.equals(word))
                        .isPresent();
    }

    /** Arguments are bytes, or else go as their text; booleans as 0 and 1. Gives nothing for a nil. */
    CompletableFuture<Optional<Response>> call(List<String> keys, List<?> arguments, boolean replicated) {
        Call call = new Call(keys, arguments, replicated && minReplicas > 0, new CompletableFuture<>());
        synchronized (waiting) {
            waiting.add(call);
            if (waiting.size() == 1) {
                sender.execute(this::sendWaiting);
            }
        }
        return call.answer();
    }

    private void sendWaiting() {
        List<Call> calls;
        synchronized (waiting) {
            calls = List.copyOf(waiting);
            waiting.clear();
        }
        try {
            Open current = connected();
            // A batch goes to one shard.
            Stream<List<Call>> batches = clients.isSharded() ? calls.stream().map(List::of) : Stream.of(calls);
            CompletableFuture<?>[] sent =
                    batches.map(batch -> send(current, batch)).toArray(CompletableFuture<?>[]::new);
            if (calls.stream().anyMatch(Call::replicated)) {
                CompletableFuture.allOf(sent).join(); // WAIT holds the connection, so the next batch may as well grow.
            }
        } catch (Exception e) {
            calls.forEach(call -> call.answer().completeExceptionally(e));
        }
    }

    /** The result never fails. */
    private CompletableFuture<?> send(Open current, List<Call> batch) {
        return exchange(current, batch, false)
                .recover(failure -> String.valueOf(failure).contains("NOSCRIPT")
                        ? exchange(current, batch, true)
                        : Future.failedFuture(failure))
                .toCompletionStage()
                .toCompletableFuture()
                .orTimeout(timeoutMs, MILLISECONDS)
                .handle((replies, failure) -> {
                    if (failure == null) {
                        settle(current, batch, replies);
                    } else {
                        clients.replace(current.client());
                        batch.forEach(call -> call.answer().completeExceptionally(inPlainWords(failure)));
                    }
                    return batch;
                });
    }

    private Future<List<Response>> exchange(Open current, List<Call> batch, boolean withSource) {
        List<Request> requests = new ArrayList<>(batch.size() + 1);
        batch.forEach(call -> requests.add(request(call, withSource && requests.isEmpty())));
        if (batch.stream().anyMatch(Call::replicated)) {
            requests.add(Request.cmd(Command.WAIT).arg(minReplicas).arg(REPLICA_TIMEOUT_MS));
        }
        // Only a single request follows a slot that has moved.
        return requests.size() == 1
                ? current.connection().send(requests.get(0)).map(List::of)
                : current.connection().batch(requests);
    }

    private Request request(Call call, boolean withSource) {
        Request request = Request.cmd(withSource ? Command.EVAL : Command.EVALSHA)
                .arg(withSource ? source : hash)
                .arg(call.keys().size());
        call.keys().forEach(key -> request.arg(key.getBytes(UTF_8)));
        for (Object argument : call.arguments()) {
            Object plain = argument instanceof Boolean yes ? (yes ? "1" : "0") : argument;
            request.arg(plain instanceof byte[] bytes ? bytes : plain.toString().getBytes(UTF_8));
        }
        return request;
    }

    private void settle(Open current, List<Call> batch, List<Response> replies) {
        int replicas = replies.size() > batch.size() ? replies.get(batch.size()).toInteger() : minReplicas;
        boolean mayBeDemoted = replicas < minReplicas && clients.canFailOver();
        for (int i = 0; i < batch.size(); i++) {
            Call call = batch.get(i);
            Response reply = replies.get(i);
            Response value = reply.size() > 1 ? reply.get(1) : null;
            String kind = reply.get(0).toString();
            mayBeDemoted |= kind.equals("failed") && String.valueOf(value).contains("READONLY");
            if (!kind.equals("ok")) {
                call.answer().completeExceptionally(failure(kind, requireNonNull(value)));
            } else if (call.replicated() && replicas < minReplicas) {
                call.answer()
                        .completeExceptionally(new IOException(
                                replicas + " of Redis's replicas confirm, and statewire.cluster.min-replicas is "
                                        + minReplicas));
            } else {
                call.answer().complete(Optional.ofNullable(value));
            }
        }
        if (mayBeDemoted) {
            clients.replace(current.client());
        }
    }

    private static Exception failure(String kind, Response value) {
        return switch (kind) {
            case "refused" -> new Refused(value.toString(), List.of());
            case "needs" ->
                new Refused(
                        "its keys keep changing",
                        value.stream().map(key -> key.toString(UTF_8)).toList());
            default -> new IOException(value.toString());
        };
    }

    /** The client has many words for a connection that has ended, and each new one would be logged. */
    private static IOException inPlainWords(Throwable failure) {
        String why = failure instanceof TimeoutException ? "Redis gave no answer in time" : Causes.describe(failure);
        return new IOException(
                why.matches("(?is).*(closed|reset|broken pipe).*") ? "the connection to Redis has ended" : why);
    }

    private Open connected() throws Exception {
        if (open != null && clients.isCurrent(open.client())) {
            return open;
        } else if (refusal != null && System.nanoTime() - refusedNs < REST_NS) {
            throw refusal;
        }
        Redis client = clients.current();
        try {
            RedisConnection connection =
                    client.connect().toCompletionStage().toCompletableFuture().get(timeoutMs, MILLISECONDS);
            open = new Open(
                    client, connection.exceptionHandler(failure -> {}).endHandler(ended -> clients.replace(client)));
            return open;
        } catch (ExecutionException | TimeoutException e) {
            clients.replace(client);
            refusal = inPlainWords(e);
            refusedNs = System.nanoTime();
            throw refusal;
        }
    }
}
