package dev.statewire.demo;

import dev.statewire.client.Client;
import dev.statewire.client.State;
import dev.statewire.transport.udp.UdpDialer;
import io.quarkus.runtime.ShutdownEvent;
import io.vertx.core.Vertx;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.net.URI;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.eclipse.microprofile.config.Config;
import org.jboss.logging.Logger;

/** Runs the arena's bots in this process. They join over loopback as any UDP client would, until the room ends them. */
@Singleton
final class UdpBots implements ArenaRoom.Bots {
    private static final Logger LOG = Logger.getLogger(UdpBots.class);

    private final Set<ArenaBot> running = ConcurrentHashMap.newKeySet();
    private final Vertx vertx;
    private final Config config;

    UdpBots(Vertx vertx, Config config) {
        this.vertx = vertx;
        this.config = config;
    }

    @Override
    public void summon(String room) {
        // Read now, since a port of 0 has become the real one.
        URI server = URI.create("http://127.0.0.1:" + config.getValue("quarkus.http.port", Integer.class));
        for (int number = 0; number < ArenaRoom.BOTS; number++) {
            run(new ArenaBot(Client.builder(Arena.ENDPOINT, new UdpDialer(server)), room, number));
        }
    }

    private void run(ArenaBot bot) {
        running.add(bot);
        long timer = vertx.setPeriodic(1000 / Arena.TICKS_PER_SECOND + 1, id -> bot.play());
        bot.client.onEnter(State.CLOSED, () -> {
            vertx.cancelTimer(timer);
            running.remove(bot);
        });
        bot.client.connect().exceptionally(failure -> {
            LOG.infof("An arena bot did not join: %s", failure.getMessage());
            return null;
        });
    }

    void stop(@Observes ShutdownEvent event) {
        running.forEach(bot -> bot.client.close());
    }
}
