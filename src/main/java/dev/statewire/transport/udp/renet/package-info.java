/** renet's packet layer: channels, slices, acknowledgements, and our own recovery. No I/O and no clock. Not API. */
@Internal
@NullMarked
package dev.statewire.transport.udp.renet;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
