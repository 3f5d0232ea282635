package dev.statewire.demo;

import dev.statewire.client.Client;
import dev.statewire.demo.PingRoom.Ping;
import dev.statewire.demo.PingRoom.Pong;
import dev.statewire.endpoint.NoMessages;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Times requests to the ping room. */
@Command(name = "ping", description = "Time requests to a running demo.", mixinStandardHelpOptions = true)
public final class PingCommand implements Runnable {
    @Mixin
    ServerOptions server = new ServerOptions();

    @Option(names = "--count", description = "How many. Default: ${DEFAULT-VALUE}")
    int count = 5;

    @Override
    public void run() {
        Client<Ping, NoMessages> client = server.client(PingRoom.PING).build();
        client.connect().join();
        for (int number = 1; number <= count; number++) {
            long startNs = System.nanoTime();
            Pong pong = client.request(new Ping(number)).answer().join();
            System.out.printf(Locale.ROOT, "pong %d in %.2f ms%n", pong.number(), (System.nanoTime() - startNs) / 1e6);
        }
        client.close();
        client.closed().join();
    }
}
