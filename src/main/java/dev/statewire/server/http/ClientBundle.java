package dev.statewire.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.statewire.internal.Lazy;
import dev.statewire.internal.Sha256;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.Router;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Serves the JavaScript client as one file, which the build has made, and its source map. A browser asks whether its copy
 * is current, and keeps for good one whose URL names this release with {@code ?v=}.
 */
@Singleton
final class ClientBundle implements ClientRoute {
    private static final String SCRIPT = "/statewire/statewire.min.js";
    private static final String FOR_A_YEAR = "public, max-age=31536000, immutable";
    private static final Pattern BANNER = Pattern.compile("/\\* Statewire (\\S+) \\*/");
    private static final Pattern GZIP = Pattern.compile("(?i)\\bgzip\\b(?!\\s*;\\s*q=0(\\.0*)?\\s*(,|$))");

    /** @param release as the file's first line names it; null if it names none */
    private record Served(
            String type,
            Buffer plain,
            Buffer zipped,
            String tag,
            @Nullable String release) {}

    private final Supplier<Served> script = new Lazy<>(() -> load(SCRIPT, "text/javascript;charset=UTF-8"));
    private final Supplier<Served> map = new Lazy<>(() -> load(SCRIPT + ".map", "application/json"));

    @Override
    public void install(@Observes Router router) {
        // A pattern would be tried on every request to the server.
        router.get(SCRIPT).method(HttpMethod.HEAD).handler(request -> send(script.get(), request.request()));
        router.get(SCRIPT + ".map").method(HttpMethod.HEAD).handler(request -> send(map.get(), request.request()));
    }

    private static Served load(String path, String type) {
        ByteArrayOutputStream zipped = new ByteArrayOutputStream();
        try (InputStream file =
                ClientBundle.class.getResourceAsStream("/META-INF/statewire" + path.substring(path.lastIndexOf('/')))) {
            byte[] bytes =
                    requireNonNull(file, "the build has not made " + path).readAllBytes();
            try (OutputStream zipper = new GZIPOutputStream(zipped)) {
                zipper.write(bytes);
            }
            Matcher banner = BANNER.matcher(new String(bytes, UTF_8));
            return new Served(
                    type,
                    Buffer.buffer(bytes),
                    Buffer.buffer(zipped.toByteArray()),
                    '"' + Sha256.hex(bytes) + '"',
                    banner.lookingAt() ? banner.group(1) : null);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void send(Served file, HttpServerRequest request) {
        boolean pinned = ("v=" + file.release()).equals(request.query());
        HttpServerResponse response = request.response()
                .putHeader("Cache-Control", pinned ? FOR_A_YEAR : "no-cache")
                .putHeader("ETag", "W/" + file.tag()) // Weak, since it stands for both encodings.
                .putHeader("Vary", "Accept-Encoding")
                .putHeader("Access-Control-Allow-Origin", "*");
        if (String.valueOf(request.getHeader("If-None-Match")).contains(file.tag())) {
            response.setStatusCode(304).end();
        } else if (GZIP.matcher(String.valueOf(request.getHeader("Accept-Encoding")))
                .find()) {
            response.putHeader("Content-Type", file.type())
                    .putHeader("Content-Encoding", "gzip")
                    .end(file.zipped());
        } else {
            response.putHeader("Content-Type", file.type()).end(file.plain());
        }
    }
}
