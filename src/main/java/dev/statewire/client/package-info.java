/** The JVM client: {@link dev.statewire.client.Client} for a Statewire room, {@link dev.statewire.client.RawClient} for a raw endpoint, a renet server or any other WebSocket server. */
@NullMarked
package dev.statewire.client;

import org.jspecify.annotations.NullMarked;
