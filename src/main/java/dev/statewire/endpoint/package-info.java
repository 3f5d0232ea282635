/** An endpoint, defined once for server and clients: its name, version, message types, channels and codec. */
@NullMarked
package dev.statewire.endpoint;

import org.jspecify.annotations.NullMarked;
