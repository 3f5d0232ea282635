/** Quarkus wiring: configuration, authentication, routes and metrics. */
@Internal
@NullMarked
package dev.statewire.server;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
