/** Quarkus wiring: configuration, authentication, routes and metrics. */
@NullMarked
package dev.statewire.server;

import org.jspecify.annotations.NullMarked;
