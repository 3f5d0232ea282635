/** renet's packet layer: channels, slices, acknowledgements, and our own recovery. No I/O and no clock. Not API. */
@NullMarked
package dev.statewire.transport.udp.renet;

import org.jspecify.annotations.NullMarked;
