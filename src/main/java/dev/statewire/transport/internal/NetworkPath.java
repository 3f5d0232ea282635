package dev.statewire.transport.internal;

import dev.statewire.endpoint.Channel;
import java.util.function.Consumer;

/** Decides when, and whether, what one end of a memory link sends reaches the other. One for each direction. */
public interface NetworkPath {
    /** Delivers at once. */
    NetworkPath INSTANT = new NetworkPath() {
        @Override
        public void carry(Channel channel, int bytes, Runnable arrive, Runnable lost) {
            arrive.run();
        }

        @Override
        public void open(Consumer<String> cut) {}
    };

    /** Calls one of the two, now or later. Only an unreliable payload may be lost, or arrive twice. */
    void carry(Channel channel, int bytes, Runnable arrive, Runnable lost);

    /** Gives the network the means to tell the receiving end that the link is dead, and why. */
    void open(Consumer<String> cut);
}
