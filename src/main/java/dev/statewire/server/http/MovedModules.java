package dev.statewire.server.http;

import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Router;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Version 0.1.0 served every module of the JavaScript client directly under {@code /statewire/}. Each that now lies in
 * a folder answers at its old URL too, with a module that exports it again, under its old names. A browser
 * can mix these with modules of 0.1.0 from its cache, so the properties that modules share keep their names too.
 */
@Singleton
final class MovedModules {
    private record Moved(String path, String aliases) {
        String source() {
            return "export * from './%1$s.js';\nexport { %2$s } from './%1$s.js';\n".formatted(path, aliases);
        }
    }

    /** By the old file's name. Behind one route, since every request is tried against each route in turn. */
    private final Map<String, Moved> modules = new HashMap<>();

    MovedModules() {
        moved("connection", "address cbor-reader cbor-writer codecs frames json link listeners timing utf8");
        moved("session", "calls delivery inbox outbox sender session");
        moved("replica", "audit bit-reader change-reader entities interpolation prediction prespawns replica");
        moved("replica", "schema tick-clock values view");
        renamed("dialer", "connection/redialer", "Redialer as Dialer");
        renamed("driver", "session/client-session", "ClientSession as Driver");
        renamed("pace", "session/keep-alive", "KeepAlive as Pace");
        renamed("pump", "session/flusher", "Flusher as Pump");
        renamed("terms", "session/send-rules", "SendRules as Terms");
        renamed("replication", "replica/state-receiver", "StateReceiver as Replication");
    }

    private void moved(String folder, String names) {
        Stream.of(names.split(" ")).forEach(name -> renamed(name, folder + "/" + name, ""));
    }

    private void renamed(String old, String path, String aliases) {
        modules.put(old + ".js", new Moved(path, aliases));
    }

    void install(@Observes Router router) {
        router.get("/statewire/*").method(HttpMethod.HEAD).handler(request -> {
            Moved module = modules.get(request.pathParam("*"));
            if (module == null) {
                request.next();
            } else {
                request.response()
                        .putHeader("Content-Type", "text/javascript;charset=UTF-8")
                        .end(module.source());
            }
        });
    }
}
