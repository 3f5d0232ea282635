package dev.statewire.transport.internal;

import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Transport;
import java.util.Map;
import java.util.function.Consumer;

/** A transport that keeps its links in a {@link LinkTable}, as all three do. */
public abstract class TableTransport implements Transport {
    protected final LinkTable links = new LinkTable();

    @Override
    public void start(LinkLimits limits, Consumer<Link> accept) {
        links.start(limits, accept);
    }

    @Override
    public void stop() {
        links.stop();
    }

    @Override
    public Map<Long, Link> links() {
        return links.view();
    }
}
