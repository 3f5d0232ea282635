package dev.statewire.cluster;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Json;
import dev.statewire.room.RoomServer;
import dev.statewire.settings.SettingException;
import dev.statewire.settings.Settings;
import dev.statewire.update.polling.SharedFeed;
import io.netty.channel.EventLoopGroup;
import io.quarkus.arc.ClientProxy;
import io.quarkus.arc.InjectableInstance;
import io.quarkus.netty.MainEventLoopGroup;
import io.quarkus.redis.client.RedisClientName;
import io.quarkus.runtime.StartupEvent;
import io.vertx.core.Vertx;
import io.vertx.redis.client.Redis;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.IntSupplier;
import org.eclipse.microprofile.config.Config;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** This server's place in its cluster. Without a Redis URL it is a cluster of one, which asks nobody. */
@Singleton
public final class Cluster implements SharedFeed.Source {
    /** A room, with its members at its node's last heartbeat. */
    public record Listed(Address address, int members, String node) {}

    /** The other node took the question, and its answer failed. */
    public static final class Declined extends Exception {
        Declined(String why) {
            super(why, null, false, false);
        }
    }

    private record Node(Peers peers, RedisStore store, RedisFeed feed) {}

    private static final Duration MIN_LEASE = Duration.ofMillis(500);

    /** Null on a single server. */
    private final @Nullable Node node;

    Cluster(
            @RedisClientName(ConfiguredRedis.CLIENT) InjectableInstance<Redis> redis,
            ConfiguredRedis configured,
            Instance<RoomServer> server,
            ClusterSettings settings,
            CheckpointSettings checkpoints,
            Settings general,
            Config config,
            Instance<NodeTls> tls,
            @MainEventLoopGroup EventLoopGroup threads,
            Vertx vertx) {
        if (general.mode() != Settings.Mode.SERVE
                || !redis.getHandle().getBean().isActive()) {
            node = null;
            return;
        } else if (!settings.name().matches("[\\w.-]{1,64}")) {
            throw new SettingException("statewire.cluster.name", "is 1 to 64 letters, digits, _, . or -");
        } else if (settings.lease().compareTo(MIN_LEASE) < 0) {
            throw new SettingException("statewire.cluster.lease", "must be at least " + MIN_LEASE.toMillis() + "ms");
        } else if (settings.minReplicas() < 0) {
            throw new SettingException("statewire.cluster.min-replicas", "must not be negative");
        }
        Peers peers = listen(
                settings,
                config.getValue("quarkus.http.host", String.class),
                tls.get(),
                threads,
                () -> server.get().connections());
        ClientProxy.unwrap(redis.get()); // Quarkus makes the options along with its own client, which stays unused.
        RedisClients clients = new RedisClients(vertx, configured.options());
        RedisFeed feed = new RedisFeed(new Directory(clients, settings, settings.lease()));
        node = new Node(
                peers, new RedisStore(clients, settings, checkpoints.abandonAfter(), peers, feed::onRevision), feed);
    }

    private static Peers listen(
            ClusterSettings settings, String host, NodeTls tls, EventLoopGroup threads, IntSupplier connections) {
        try {
            InetSocketAddress bind = new InetSocketAddress(InetAddress.getByName(host), settings.port());
            String own = settings.address().isPresent()
                    ? settings.address().get()
                    : (bind.getAddress().isAnyLocalAddress() ? InetAddress.getLocalHost() : bind.getAddress())
                            .getHostAddress();
            return new Peers(bind, own, tls, threads, connections);
        } catch (UnknownHostException e) {
            throw new SettingException(
                    "statewire.cluster.address", "set it: this machine's own address is not known", e);
        } catch (Exception e) { // Netty throws a BindException undeclared.
            throw new SettingException("statewire.cluster.port", "cannot listen on it: " + Causes.describe(e), e);
        }
    }

    /** Calls its own port as another node would, which shows a wrong address before any client meets it. */
    @SuppressWarnings("FutureReturnValueIgnored") // The failure is logged.
    void checkAddress(@Observes @Priority(Integer.MAX_VALUE) StartupEvent event) {
        if (node != null) {
            Peer self = node.peers().at(node.peers().url(), node.peers().key());
            node.peers().answers.put("echo", CompletableFuture::completedFuture);
            heartbeat()
                    .orElseThrow()
                    .first
                    .thenCompose(joined -> self.ask("echo", Json.mapper().valueToTree(true)))
                    .whenComplete((echo, failure) -> {
                        if (failure != null) {
                            Logger.getLogger(Cluster.class)
                                    .warnf(
                                            "This node does not reach itself at %s (%s); check statewire.cluster.address",
                                            self, Causes.describe(failure));
                        }
                    });
        }
    }

    /** Gives the server the cluster's store and port; false on a single server. */
    public boolean join(RoomServer.Builder server) {
        if (node != null) {
            server.store(node.store()).transport(node.peers());
        }
        return node != null;
    }

    @Override
    public Optional<SharedFeed> feed() {
        return Optional.ofNullable(node).map(Node::feed);
    }

    /** The saved rooms of all nodes; none on a single server. */
    public CompletableFuture<List<Listed>> rooms() {
        return node == null ? completedFuture(List.of()) : node.store().list();
    }

    /**
     * Makes a question that is answered on the node which has a room, or would get it.
     *
     * @param answer runs there, and must not block
     */
    public <Q, A> Question<Q, A> question(
            String name, Class<Q> asked, Class<A> answered, Function<Q, CompletableFuture<A>> answer) {
        if (node == null) {
            return (room, id, body) -> answer.apply(body);
        }
        node.peers().answers.put(name, body -> answer.apply(Json.mapper().convertValue(body, asked)));
        RedisStore store = node.store();
        return (room, id, body) -> store.locate(room, id)
                .thenCompose(owner -> owner.isEmpty()
                        ? answer.apply(body)
                        : owner.get()
                                .ask(name, Json.mapper().valueToTree(body))
                                .thenApply(json -> Json.mapper().convertValue(json, answered)));
    }

    /** Is asked on any node, and answered on the one with the room. */
    @FunctionalInterface
    public interface Question<Q, A> {
        /** Takes the id of the client, which counts when any room will do; null if it is not known */
        CompletableFuture<A> ask(Address room, @Nullable String id, Q body);
    }

    /** Where other nodes reach this one. Only in a cluster. */
    public String ownAddress() {
        return Objects.requireNonNull(node).peers().url().getHost();
    }

    public boolean isClustered() {
        return node != null;
    }

    Optional<Heartbeat> heartbeat() {
        return Optional.ofNullable(node).flatMap(joined -> joined.store().heartbeat());
    }

    public void close() {
        if (node != null) {
            node.peers().close();
        }
    }
}
