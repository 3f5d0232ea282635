package dev.statewire.update.fetch;

import static dev.statewire.update.Publisher.RSA;
import static dev.statewire.update.ScriptedFeed.ok;
import static dev.statewire.update.ScriptedFeed.status;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import dev.statewire.update.AppState;
import dev.statewire.update.FeedException;
import dev.statewire.update.FeedException.Fault;
import dev.statewire.update.Info;
import dev.statewire.update.Publisher;
import dev.statewire.update.RemoteClient;
import dev.statewire.update.ScriptedFeed;
import dev.statewire.update.Updater;
import dev.statewire.update.signature.LoopbackCertificate;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.quarkus.test.junit.QuarkusTest;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.impl.HttpServerConnection;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.security.KeyStore;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

@QuarkusTest
class HttpsFeedClientTest {
    private static final byte[] BODY = Publisher.body("1.0");
    private static final Duration PATIENT = Duration.ofSeconds(30);

    private ScriptedFeed feed;
    private RemoteClient client;

    @BeforeEach
    void start() throws Exception {
        feed = new ScriptedFeed();
        client = client(feed.url(), feed.tls.trustStore(), PATIENT);
    }

    @AfterEach
    void stop() {
        feed.close();
    }

    private static RemoteClient client(String url, KeyStore trusted, Duration timeout) {
        return new HttpsFeedClient(FeedUrl.parse(url), builder -> builder.trustStore(trusted, ""), timeout);
    }

    private String assertFails(Fault fault) {
        FeedException failure = catchThrowableOfType(FeedException.class, client::fetch);
        assertThat(failure).isNotNull();
        assertThat(failure.fault()).as(failure.getMessage()).isEqualTo(fault);
        return failure.getMessage();
    }

    private static byte[] coded(String coding, byte[] plain) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = coding.equals("gzip")
                ? new GZIPOutputStream(bytes)
                : new DeflaterOutputStream(bytes, new Deflater(6, coding.equals("raw")))) {
            out.write(plain);
        }
        return bytes.toByteArray();
    }

    @Test
    void asksForTheUrlAsItWasWrittenAndKeepsItsSecretsOutOfMessages() {
        String target = "/a%2Fb//c;v=1/?sig=x%2By+z%3D&flag&{n}=1";
        client = client(feed.url().replace("//", "//me:p%40ss@") + target, feed.tls.trustStore(), PATIENT);
        feed.then(status(503));
        assertThat(assertFails(Fault.STATUS)).contains("503").doesNotContain("sig=", "p%40ss");
        assertThat(feed.requests.get(0).uri()).isEqualTo(target.replace("{n}", "%7Bn%7D"));
        assertThat(feed.requests.get(0).getHeader("Authorization")).isEqualTo("Basic bWU6cEBzcw==");
    }

    @Test
    void givesTheExactBytesWhateverTheirTypeOrCoding() throws Exception {
        feed.then(ok(BODY, "Content-Type", "text/html; charset=utf-16", "Set-Cookie", "c=" + "x".repeat(20_000)))
                .then(ok(BODY, "Content-Type", "binary"))
                .then(ok(BODY, "Content-Type", "text/event-stream"))
                .then(ok(coded("gzip", BODY), "Content-Encoding", "GZIP"))
                .then(ok(coded("zlib", BODY), "Content-Encoding", "deflate"))
                .then(ok(coded("raw", BODY), "Content-Encoding", "deflate"))
                .then(request -> request.response().setChunked(true).end(Buffer.buffer(BODY)));
        for (int i = 0; i < 7; i++) {
            assertThat(client.fetch().orElseThrow().body()).as("form %d", i).isEqualTo(BODY);
        }
        feed.then(ok(new byte[0], "signature", "a", "SIGNATURE", "b"));
        assertThat(client.fetch().orElseThrow().signatureHeaders()).containsExactly("a", "b");
    }

    @Test
    void remembersAnEtagOnlyForAValidPackage() {
        AppState state = new AppState();
        state.use(client);
        feed.then(ok(BODY, "ETag", "\"bad\""))
                .then(ok(BODY, "ETag", "W/\"good\"", "Signature", RSA.sign(BODY)))
                .then(status(304))
                .then(ok(BODY, "ETag", "\"worse\""));
        for (int i = 0; i < 5; i++) {
            new Updater(state, RSA.verifier()).process();
        }
        assertThat(feed.requests)
                .extracting(request -> request.getHeader("If-None-Match"))
                .containsExactly(null, null, "W/\"good\"", "W/\"good\"", "W/\"good\"");
        assertThat(state.info()).isEqualTo(new Info("1.0", 2));
    }

    @Test
    void followsFiveRedirectsButNotSix() throws Exception {
        feed.then(status(301, "Location", "a/b"))
                .then(status(302, "Location", "../c d"))
                .then(status(303, "Location", "?page=2"))
                .then(status(307, "Location", feed.url().substring("https:".length()) + "/e"))
                .then(status(308, "Location", feed.url() + "/f#g"))
                .then(ok(BODY));
        assertThat(client.fetch()).isPresent();
        assertThat(feed.requests)
                .extracting(HttpServerRequest::uri)
                .containsExactly("/", "/a/b", "/c%20d", "/c%20d?page=2", "/e", "/f");
        for (int i = 0; i < 6; i++) {
            feed.then(status(302, "Location", "/"));
        }
        assertFails(Fault.REDIRECT);
    }

    @Test
    void neverFollowsFromHttpsToHttpNorTakesAPasswordElsewhere() {
        feed.then(status(302, "Location", feed.url().replace("https", "HTTP")));
        assertThat(assertFails(Fault.REDIRECT)).contains("https to http");
        FeedUrl url = FeedUrl.parse("https://me:secret@a.example/");
        assertThat(url.resolve("https://A.example:443/b").authorization()).isNotNull();
        assertThat(url.resolve("https://b.example/").authorization()).isNull();
    }

    @Test
    void takesOneMebibyteAndNotAByteMore() throws Exception {
        feed.then(ok(new byte[1 << 20]));
        assertThat(client.fetch().orElseThrow().body()).hasSize(1 << 20);
        feed.then(ok(new byte[(1 << 20) + 1]));
        assertFails(Fault.TOO_LARGE);
        feed.then(ok(coded("gzip", new byte[(1 << 20) + 1]), "Content-Encoding", "gzip"));
        assertFails(Fault.TOO_LARGE);
    }

    @Test
    void hangsUpOnAnEndlessBody() {
        AtomicBoolean hungUp = drip(64 * 1024);
        assertFails(Fault.TOO_LARGE);
        await().untilTrue(hungUp);
    }

    @Test
    void hangsUpOnADrippingBodyAtTheDeadline() {
        client = client(feed.url(), feed.tls.trustStore(), Duration.ofSeconds(2));
        AtomicBoolean hungUp = drip(1);
        assertFails(Fault.TIMEOUT);
        await().untilTrue(hungUp);
    }

    private AtomicBoolean drip(int bytes) {
        AtomicBoolean hungUp = new AtomicBoolean();
        feed.then(request -> {
            request.response().setChunked(true);
            long timer = feed.vertx.setPeriodic(10, id -> request.response().write("x".repeat(bytes)));
            request.connection().closeHandler(closed -> hungUp.set(feed.vertx.cancelTimer(timer)));
        });
        return hungUp;
    }

    @Test
    void aCutReplyIsAFault() throws IOException {
        feed.then(request -> request.response()
                .putHeader("Content-Length", "40")
                .write("{")
                .onComplete(sent -> request.connection().close()));
        assertFails(Fault.CONNECTION);
        feed.then(request -> request.response()
                .setChunked(true)
                .write("{")
                .onComplete(sent -> request.connection().close()));
        assertFails(Fault.CONNECTION);
        feed.then(ok(Buffer.buffer(coded("gzip", BODY)).getBytes(0, 20), "Content-Encoding", "gzip"));
        assertFails(Fault.ENCODING);
    }

    @Test
    void aBodyThatEndsWithItsConnectionMustBeWhole() throws Exception {
        for (String body : List.of("{\"a\":1}\n", "{\"a\":")) {
            feed.then(request -> ((HttpServerConnection) request.connection())
                    .channel()
                    .pipeline()
                    .context("httpEncoder")
                    .writeAndFlush(Unpooled.copiedBuffer("HTTP/1.0 200 OK\r\n\r\n" + body, UTF_8))
                    .addListener(ChannelFutureListener.CLOSE));
        }
        assertThat(client.fetch().orElseThrow().body()).hasSize(8);
        assertFails(Fault.CONNECTION);
    }

    @Test
    void aReplyThatTheClientWouldTakeApartIsAFault() {
        feed.then(ok(BODY, "Content-Type", "multipart/form-data; boundary=x"));
        assertFails(Fault.ENCODING);
    }

    @Test
    void refusesAnUntrustedCertificateAndAnotherHostsName() throws Exception {
        client = client(feed.url(), LoopbackCertificate.create().trustStore(), PATIENT);
        assertThat(assertFails(Fault.TLS)).contains("certificate", "quarkus.tls.feed.trust-store");
        client = client(feed.url().replace("127.0.0.1", "localhost"), feed.tls.trustStore(), PATIENT);
        assertThat(assertFails(Fault.TLS)).contains("certificate", "localhost");
        assertThat(feed.requests).isEmpty();
    }
}
