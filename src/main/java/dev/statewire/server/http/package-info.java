/** What stands on Quarkus's HTTP server: the upgrade to WebSocket, and the guards of the public port. */
@Internal
@NullMarked
package dev.statewire.server.http;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
