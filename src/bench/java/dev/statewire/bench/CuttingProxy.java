package dev.statewire.bench;

import dev.statewire.internal.Workers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Passes TCP connections on to a port on loopback, and resets one of them when told to. */
final class CuttingProxy {
    private final ServerSocket port = new ServerSocket(0, 200, InetAddress.getLoopbackAddress());
    private final List<Socket> open = new CopyOnWriteArrayList<>();

    CuttingProxy(int target) throws IOException {
        Workers.ELASTIC.execute(() -> {
            try {
                while (!port.isClosed()) {
                    Socket client = port.accept();
                    Socket server = new Socket(InetAddress.getLoopbackAddress(), target);
                    open.add(client);
                    Workers.ELASTIC.execute(() -> copy(client, server));
                    Workers.ELASTIC.execute(() -> copy(server, client));
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    private void copy(Socket from, Socket to) {
        try (from;
                to) {
            from.getInputStream().transferTo(to.getOutputStream());
        } catch (IOException cut) {
            // Both sides are closed now, which is all that was to do.
        }
        open.remove(from);
    }

    URI url() {
        return URI.create("http://127.0.0.1:" + port.getLocalPort());
    }

    /** Cuts the oldest. */
    void cut() {
        open.stream().findFirst().ifPresent(victim -> {
            try (victim) {
                victim.setSoLinger(true, 0);
            } catch (IOException gone) {
                // It ended by itself just now.
            }
        });
    }
}
