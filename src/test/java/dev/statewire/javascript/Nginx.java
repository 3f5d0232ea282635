package dev.statewire.javascript;

import static org.awaitility.Awaitility.await;

import dev.statewire.TlsFiles;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** nginx with deploy/nginx-tls.conf, in front of one server. Only its addresses and its files are changed. */
final class Nginx implements AutoCloseable {
    private final Path directory;
    private final Process process;
    private final int port;

    Nginx(Path directory, int upstreamPort) throws IOException, GeneralSecurityException {
        this.directory = Files.createDirectory(directory.resolve("nginx"));
        TlsFiles.writeTo(this.directory);
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        String recipe = Files.readString(Path.of("deploy/nginx-tls.conf"))
                .replace("127.0.0.1:8080", "127.0.0.1:" + upstreamPort)
                .replace("listen 443", "listen 127.0.0.1:" + port)
                .replace("/etc/statewire", this.directory.toString());
        String files = Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
                .map(kind -> kind + "_temp_path " + kind + ";")
                .collect(Collectors.joining());
        Files.writeString(
                this.directory.resolve("nginx.conf"),
                "daemon off; master_process off; pid nginx.pid; events {} http { access_log off; " + files + "\n"
                        + recipe + "}");
        String program = Files.isExecutable(Path.of("/usr/sbin/nginx")) ? "/usr/sbin/nginx" : "nginx";
        process = new ProcessBuilder(program, "-p", this.directory.toString(), "-c", "nginx.conf", "-e", "error.log")
                .start();
        await().until(() -> Files.exists(this.directory.resolve("nginx.pid")));
    }

    String url() {
        return "https://127.0.0.1:" + port + "/game";
    }

    Path certificate() {
        return directory.resolve("tls.crt");
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
