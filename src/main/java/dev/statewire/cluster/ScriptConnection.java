package dev.statewire.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.statewire.internal.Causes;
import dev.statewire.internal.Workers;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.RedisConnection;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import io.vertx.redis.client.impl.PooledRedisConnection;
import io.vertx.redis.client.impl.types.ErrorType;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** One connection that runs {@code cluster.lua}, in the order of the calls, and is replaced when it fails. */
@SuppressWarnings("FutureReturnValueIgnored") // Every failure ends in the call's own future.
final class ScriptConnection {
    /** After a failed attempt to connect, calls fail at once for this long. */
    private static final long REST_NS = 100_000_000;

    private record Open(RedisConnection connection, String script) {}

    private final Redis redis;
    private final String prefix;
    private final long timeoutMs;

    /** Keeps the order of calls, and owns the fields below. */
    private final Executor sender = Workers.bounded("statewire-redis", 1);

    private @Nullable Open open;
    private @Nullable Exception refusal;
    private long refusedNs;

    ScriptConnection(Redis redis, String cluster, Duration timeout) {
        this.redis = redis;
        this.prefix = "{" + cluster + "}:";
        this.timeoutMs = timeout.toMillis();
    }

    /** Whether the script said no, with this word. */
    static boolean says(@Nullable Throwable failure, String word) {
        return failure != null
                && Causes.find(failure, ErrorType.class)
                        .filter(error -> error.toString().contains(word))
                        .isPresent();
    }

    /** Arguments are bytes, or else go as their text; booleans as 0 and 1. Gives nothing for a nil. */
    CompletableFuture<Optional<Response>> call(String operation, String node, Object... arguments) {
        CompletableFuture<Optional<Response>> answer = new CompletableFuture<>();
        answer.orTimeout(timeoutMs, MILLISECONDS);
        sender.execute(() -> {
            try {
                if (!answer.isDone()) {
                    send(connected(), operation, node, arguments, answer);
                }
            } catch (Exception e) {
                answer.completeExceptionally(e);
            }
        });
        return answer;
    }

    private void send(
            Open current,
            String operation,
            String node,
            Object[] arguments,
            CompletableFuture<Optional<Response>> answer) {
        Request request = Request.cmd(Command.EVALSHA)
                .arg(current.script())
                .arg(1)
                .arg(prefix)
                .arg(operation)
                .arg(node);
        for (Object argument : arguments) {
            Object plain = argument instanceof Boolean yes ? (yes ? "1" : "0") : argument;
            request.arg(plain instanceof byte[] bytes ? bytes : plain.toString().getBytes(UTF_8));
        }
        answer.whenComplete((reply, failure) -> {
            if (failure != null
                    && (!(failure instanceof ErrorType) || says(failure, "NOSCRIPT") || says(failure, "READONLY"))) {
                sender.execute(() -> drop(current));
            }
        });
        current.connection()
                .send(request)
                .onSuccess(reply -> answer.complete(Optional.ofNullable(reply)))
                .onFailure(answer::completeExceptionally);
    }

    private Open connected() throws Exception {
        if (open != null) {
            return open;
        } else if (refusal != null && System.nanoTime() - refusedNs < REST_NS) {
            throw refusal;
        }
        CompletableFuture<RedisConnection> connecting =
                redis.connect().toCompletionStage().toCompletableFuture();
        try {
            RedisConnection connection = connecting.get(timeoutMs, MILLISECONDS).exceptionHandler(failure -> {});
            Response script = connection
                    .send(Request.cmd(Command.SCRIPT).arg("LOAD").arg(source()))
                    .toCompletionStage()
                    .toCompletableFuture()
                    .get(timeoutMs, MILLISECONDS);
            Open fresh = new Open(connection, script.toString());
            connection.endHandler(ended -> sender.execute(() -> drop(fresh)));
            open = fresh;
            return fresh;
        } catch (ExecutionException | TimeoutException e) {
            connecting.thenAccept(ScriptConnection::close);
            refusal = e;
            refusedNs = System.nanoTime();
            throw e;
        }
    }

    private static byte[] source() throws IOException {
        try (InputStream in = Objects.requireNonNull(ScriptConnection.class.getResourceAsStream("cluster.lua"))) {
            return in.readAllBytes();
        }
    }

    private void drop(Open current) {
        if (current.equals(open)) {
            open = null;
            close(current.connection());
        }
    }

    // A plain close would put the socket back in the pool, though it may lead nowhere.
    private static void close(RedisConnection connection) {
        if (connection instanceof PooledRedisConnection pooled) {
            pooled.actual().forceClose();
        }
        connection.close();
    }
}
