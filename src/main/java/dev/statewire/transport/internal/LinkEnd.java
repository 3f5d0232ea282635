package dev.statewire.transport.internal;

import dev.statewire.transport.Link;
import dev.statewire.transport.Loop;
import java.net.SocketAddress;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One end of a link, on any transport: its names, its loop, and the inbox through which its listener hears. */
public abstract class LinkEnd implements Link {
    private static final AtomicLong IDS = new AtomicLong();

    private final long id = IDS.incrementAndGet();
    private final String transport;
    private final String path;
    protected final LinkBudget budget;
    protected final Inbox inbox;
    protected volatile Loop loop;

    /** What this end's close is to say, and what the peer's has said; null for nothing. */
    protected @Nullable CloseStatus ownClose;

    protected @Nullable CloseStatus peersClose;

    /** Null unless it was opened in a way that a stock client can, and once that has been asked for. */
    private @Nullable RawRequest request;

    protected LinkEnd(String transport, String path, Loop loop, LinkBudget budget) {
        this.budget = budget;
        this.inbox = new Inbox(this, budget, this::read);
        this.transport = transport;
        this.path = path;
        this.loop = loop;
    }

    /** What lies behind any links that stand before it; empty for a link of the application's own transport. */
    public static Optional<LinkEnd> of(Link link) {
        return link instanceof ForwardingLink outer
                ? of(outer.inner)
                : link instanceof LinkEnd end ? Optional.of(end) : Optional.empty();
    }

    /** Closed as the link ends. */
    public final LinkBudget budget() {
        return budget;
    }

    /** Empty unless anyone who can reach the server can open such a link. */
    public Optional<SocketAddress> stranger() {
        return Optional.empty();
    }

    /** Ends it with no word and no wait, and may drop what it holds. The listener hears the reason. */
    public abstract void abort(String reason);

    /** Says that the peer has broken the rules above the transport, for one whose close can tell that. */
    public void blamePeer() {}

    /** For a transport whose close can say why. The first word holds. */
    public final void explainClose(CloseStatus status) {
        ownClose = ownClose == null ? status : ownClose;
    }

    public final Optional<CloseStatus> peersClose() {
        return Optional.ofNullable(peersClose);
    }

    /** Closes, and runs {@code then} once what was sent no longer needs this process to reach the peer. */
    public void closeThen(Runnable then) {
        close();
        then.run();
    }

    /** Before the server is given the link. */
    public final void setRawRequest(@Nullable RawRequest asked) {
        request = asked;
    }

    /** Gives it once, so that the link keeps no token. */
    public final Optional<RawRequest> takeRawRequest() {
        Optional<RawRequest> taken = Optional.ofNullable(request);
        request = null;
        return taken;
    }

    /** For a listener that cannot take this message yet. It comes first when the link is no longer paused. */
    public final void putBack(int channel, byte[] payload, boolean text) {
        inbox.putBack(channel, payload, text);
    }

    /** Goes on reading, now that the inbox may flow again. */
    protected abstract void read();

    @Override
    public final long id() {
        return id;
    }

    @Override
    public final String path() {
        return path;
    }

    @Override
    public final String transport() {
        return transport;
    }

    @Override
    public final Loop loop() {
        return loop;
    }

    @Override
    public final void listen(Listener listener) {
        inbox.listen(listener);
    }

    @Override
    public void setPaused(boolean paused) {
        inbox.setPaused(paused);
    }
}
