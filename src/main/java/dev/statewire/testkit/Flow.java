package dev.statewire.testkit;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.statewire.client.Client;
import dev.statewire.client.Connection;
import dev.statewire.client.RawClient;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Bytes;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.internal.NotStored;
import dev.statewire.room.Authenticator;
import dev.statewire.room.Limits;
import dev.statewire.room.RoomServer;
import dev.statewire.room.RoomType;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Transport;
import dev.statewire.transport.internal.NettyLoop;
import dev.statewire.transport.memory.MemoryTransport;
import dev.statewire.transport.websocket.WebSocketDialer;
import dev.statewire.transport.websocket.WebSocketServer;
import dev.statewire.transport.websocket.WebSocketTransport;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeoutException;

/**
 * A test in sequential code, in real time: a real server against scripted clients, or real clients against a scripted
 * server. Closing it closes all that it made.
 */
@NotStored
public final class Flow implements AutoCloseable {
    /** Wide, so that a script can send what the other side must refuse. */
    private static final LinkLimits SCRIPT_LIMITS =
            new LinkLimits(64 << 20, Duration.ofMinutes(5), ByteBudget.unlimited());

    private final Transport transport;
    private final Dialer dialer;
    private final Deque<Runnable> teardown = new ConcurrentLinkedDeque<>();
    private final BlockingQueue<ScriptedPeer> accepted = new LinkedBlockingQueue<>();
    private final List<RoomServer> servers = new CopyOnWriteArrayList<>();
    private final Set<String> problems = new CopyOnWriteArraySet<>();
    private volatile Duration timeout = Duration.ofSeconds(10);

    /** Over any transport, and a dialer that reaches it. */
    public Flow(Transport transport, Dialer dialer) {
        this.transport = transport;
        this.dialer = dialer;
        teardown.push(transport::stop);
    }

    /** Over a {@link MemoryTransport}, with no socket. */
    public static Flow inMemory() {
        MemoryTransport memory = new MemoryTransport();
        return new Flow(memory, memory);
    }

    /** Over real sockets, on a free loopback port. */
    public static Flow overWebSocket() {
        WebSocketTransport transport = new WebSocketTransport();
        WebSocketServer port =
                WebSocketServer.bind(transport, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
        Flow flow = new Flow(transport, new WebSocketDialer(port.url()));
        flow.teardown.push(port::close);
        return flow;
    }

    /** How long each wait may take; 10 seconds at first. */
    public Flow timeout(Duration timeout) {
        this.timeout = timeout;
        return this;
    }

    /** Starts a real server, open to everyone. */
    public RoomServer server(RoomType<?, ?>... types) {
        return server(Authenticator.none(), Limits.DEFAULT, types);
    }

    /** Starts a real server that admits whom the authenticator does. It stops when this flow closes. */
    public RoomServer server(Authenticator authenticator, Limits limits, RoomType<?, ?>... types) {
        RoomServer.Builder builder = RoomServer.builder(authenticator)
                .limits(limits)
                .transport(transport)
                .checkData(problems::add);
        for (RoomType<?, ?> type : types) {
            builder.room(type);
        }
        RoomServer server = builder.build().start();
        teardown.push(() -> await("the server to stop", server.stop()));
        servers.add(server);
        return server;
    }

    /** What has been logged about the rooms' data, as {@link Simulation#problems} has it. */
    public List<String> problems() {
        servers.forEach(server -> await("the rooms' data to be checked", server.checkData()));
        return List.copyOf(problems);
    }

    /** Opens a link to the real server, and says nothing on it yet. */
    public ScriptedPeer scriptedClient(Endpoint<?, ?> endpoint, String room) {
        ScriptedPeer peer = new ScriptedPeer(
                await(
                        "a link",
                        dialer.dial(NettyLoop.shared(), new Address(endpoint.name(), room), null, SCRIPT_LIMITS)),
                timeout);
        teardown.push(peer::close);
        return peer;
    }

    /** Accepts links in place of a real server. {@link #accept} gives each. */
    public Flow scriptedServer() {
        transport.start(SCRIPT_LIMITS, link -> accepted.add(new ScriptedPeer(link, timeout)));
        return this;
    }

    /** The scripted server's end of the next link that a client opens. */
    public ScriptedPeer accept() {
        return take("a client to connect", accepted);
    }

    /** A real client of the real or the scripted server. Build it with {@link #build}. */
    public <U, D> Client.Builder<U, D> client(Endpoint<U, D> endpoint) {
        return Client.builder(endpoint, dialer);
    }

    /** Builds a client that is closed with this flow. */
    public <U, D> Client<U, D> build(Client.Builder<U, D> builder) {
        Client<U, D> client = builder.build();
        teardown.push(client::close);
        return client;
    }

    /** Builds a client, and waits until it has connected. */
    public <U, D> Client<U, D> connect(Client.Builder<U, D> builder) {
        return connected(build(builder));
    }

    /** A real client of a raw endpoint. */
    public RawClient.Builder<Bytes, Bytes> rawClient(Endpoint<Bytes, Bytes> endpoint) {
        return RawClient.builder(endpoint, dialer);
    }

    /** Builds a raw client that is closed with this flow, and waits until it has connected. */
    public <U, D> RawClient<U, D> connect(RawClient.Builder<U, D> builder) {
        RawClient<U, D> client = builder.build();
        teardown.push(client::close);
        return connected(client);
    }

    private <C extends Connection<?>> C connected(C client) {
        await("the client to connect", client.connect());
        return client;
    }

    /** Gives the future's value or throws its failure; a timeout says what was awaited. */
    public <T> T await(String what, CompletableFuture<T> future) {
        try {
            return future.get(timeout.toNanos(), NANOSECONDS);
        } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e.getCause());
        } catch (TimeoutException e) {
            throw timedOut(what);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw timedOut(what);
        }
    }

    /** Takes the next item from a queue that a listener or a room fills. */
    public <T> T take(String what, BlockingQueue<T> queue) {
        try {
            T item = queue.poll(timeout.toNanos(), NANOSECONDS);
            if (item != null) {
                return item;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        throw timedOut(what);
    }

    private AssertionError timedOut(String what) {
        return new AssertionError("Waited " + timeout.toMillis() + " ms for " + what);
    }

    @Override
    public void close() {
        for (Runnable step; (step = teardown.poll()) != null; ) {
            step.run();
        }
    }
}
