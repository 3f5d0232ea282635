package dev.statewire.transport.internal;

import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Loop;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Whether a transport is started, and which links are open. Safe for any thread. */
public final class LinkTable {

    private record Started(LinkLimits limits, Consumer<Link> accept) {}

    private final Map<Long, Link> links = new ConcurrentHashMap<>();
    private volatile @Nullable Started started;

    /** Runs a task on the link's loop, following the link if it moves meanwhile. */
    public static void onLoopOf(Link link, Runnable task) {
        Loop loop = link.loop();
        loop.execute(() -> {
            if (link.loop().equals(loop)) {
                task.run();
            } else {
                onLoopOf(link, task);
            }
        });
    }

    void start(LinkLimits limits, Consumer<Link> accept) {
        started = new Started(limits, accept);
    }

    void stop() {
        started = null;
        links.values().forEach(link -> onLoopOf(link, link::close));
    }

    /** Null while stopped. */
    public @Nullable LinkLimits limits() {
        Started now = started;
        return now == null ? null : now.limits();
    }

    /** Hands a new link to the server, or closes it if the transport has stopped. Call it on the link's loop. */
    public void add(Link link) {
        links.put(link.id(), link);
        Started now = started;
        if (now == null) {
            link.close();
        } else {
            now.accept().accept(link);
        }
    }

    public void remove(Link link) {
        links.remove(link.id());
    }

    Map<Long, Link> view() {
        return Collections.unmodifiableMap(links);
    }
}
