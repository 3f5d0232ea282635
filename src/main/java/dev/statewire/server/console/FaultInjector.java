package dev.statewire.server.console;

import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Transport;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** In {@code demo} and in dev mode, puts a layer on each link through which the console can delay, lose and cut. */
@Singleton
public final class FaultInjector {
    private final boolean enabled;
    private final Map<Long, ImpairedLink> links = new ConcurrentHashMap<>();
    private final List<Transport> wrapped = new CopyOnWriteArrayList<>();

    FaultInjector(Controls controls) {
        this.enabled = controls.isTrial();
    }

    /** In production, the transport itself. */
    public Transport around(Transport inner) {
        if (!enabled) {
            return inner;
        }
        wrapped.add(inner);
        return new Transport() {
            @Override
            public void start(LinkLimits limits, Consumer<Link> accept) {
                inner.start(limits, link -> accept.accept(impairable(link)));
            }

            @Override
            public void stop() {
                inner.stop();
            }

            @Override
            public Map<Long, Link> links() {
                return inner.links();
            }
        };
    }

    private Link impairable(Link link) {
        if (links.size() > 2 * wrapped.stream().mapToInt(Transport::count).sum()) {
            links.keySet()
                    .removeIf(id -> wrapped.stream()
                            .noneMatch(transport -> transport.links().containsKey(id)));
        }
        ImpairedLink impaired = new ImpairedLink(link);
        links.put(link.id(), impaired);
        return impaired;
    }

    Optional<ImpairedLink> link(long id) {
        return Optional.ofNullable(links.get(id));
    }
}
