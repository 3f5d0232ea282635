package dev.statewire.javascript;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.ServerProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Starts the packaged application twice, open and secured, and has Chromium use the console of each and follow its links; the first, through nginx. */
class ConsoleSuite {
    private static final String TOKEN = "the-admin-token-of-a-test";

    @Test
    void anOperatorUsesTheConsole(@TempDir Path demoHome, @TempDir Path serveHome) throws Exception {
        Map<String, String> secured = Map.of(
                "STATEWIRE_CONSOLE_TOKEN",
                TOKEN,
                "STATEWIRE_SHARED_ENABLED",
                "true",
                "STATEWIRE_AUTH_GUESTS",
                "true",
                "STATEWIRE_AUTH_GUEST_ROOMS",
                "info/*",
                "STATEWIRE_AUTH_MODE",
                "jwt",
                "MP_JWT_VERIFY_PUBLICKEY_LOCATION",
                serveHome.resolve("jwt.key.pub").toString());
        String memberToken = mintToken(serveHome, "<img src=x onerror=alert(1)>");
        try (ServerProcess demo = new ServerProcess(demoHome, Map.of(), "demo");
                ServerProcess serve = new ServerProcess(serveHome, secured, "serve");
                Nginx proxy = new Nginx(demoHome, demo.port())) {
            demo.awaitOutput("until stopped");
            String certificate = proxy.certificate().toString();
            String serveUrl = "http://127.0.0.1:" + serve.port();
            run("links", Map.of("SERVER_URL", proxy.url(), "NODE_EXTRA_CA_CERTS", certificate));
            run("links", Map.of("SERVER_URL", serveUrl, "CONSOLE_TOKEN", TOKEN));
            run(
                    "console",
                    Map.of(
                            "DEMO_URL",
                            proxy.url(),
                            "NODE_EXTRA_CA_CERTS",
                            certificate,
                            "SERVE_URL",
                            serveUrl,
                            "CONSOLE_TOKEN",
                            TOKEN,
                            "MEMBER_TOKEN",
                            memberToken));
        }
    }

    static void run(String tests, Map<String, String> environment) throws IOException, InterruptedException {
        Node.run(environment, "--test", "--test-reporter=spec", "src/test/js/live/" + tests + ".test.js");
    }

    /** Also leaves the key that verifies it in the directory, as jwt.key.pub. */
    private static String mintToken(Path directory, String subject) throws IOException, InterruptedException {
        try (ServerProcess token = new ServerProcess(directory, Map.of(), "token", subject)) {
            assertThat(token.exitCode()).as(token.output()).isZero();
            return token.output()
                    .lines()
                    .filter(line -> line.startsWith("eyJ"))
                    .findFirst()
                    .orElseThrow();
        }
    }
}
