package dev.statewire.server.http;

import dev.statewire.internal.Json;
import dev.statewire.session.Reason;
import dev.statewire.session.internal.Handshake;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.RoutingContext;
import java.util.concurrent.CompletionStage;

/** Answers in JSON, for the routes that programs call. */
public final class Responses {
    private Responses() {}

    /** With the body of a {@code bye}, and the status that goes with its code. */
    public static void refuse(RoutingContext context, Reason why) {
        int status = switch (why.code()) {
            case UNAUTHORIZED -> 401;
            case FORBIDDEN -> 403;
            case NO_ENDPOINT, NO_ROOM -> 404;
            case REFUSED -> 422;
            case UNAVAILABLE -> 503;
            case TIMEOUT -> 504;
            default -> 400;
        };
        refuse(context, status, why);
    }

    public static void refuse(RoutingContext context, int status, Reason why) {
        if (status == 401 && !context.response().headWritten()) {
            context.response().putHeader("WWW-Authenticate", "Bearer");
        }
        json(context, status, Json.bytes(Handshake.Bye.of(why)));
    }

    public static void json(RoutingContext context, int status, byte[] body) {
        if (!context.response().headWritten() && !context.response().closed()) { // A broken body fails more than once.
            context.response()
                    .setStatusCode(status)
                    .putHeader("Content-Type", "application/json")
                    .putHeader("Cache-Control", "no-store")
                    .end(Buffer.buffer(body));
        }
    }

    /** The same outcome, on the request's own thread. */
    public static <T> Future<T> onContext(RoutingContext context, CompletionStage<T> outcome) {
        return Future.fromCompletionStage(outcome, context.vertx().getOrCreateContext());
    }
}
