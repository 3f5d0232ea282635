/** netcode 1.02: tokens, the handshake and sealed packets. No I/O and no clock. Not API. */
@Internal
@NullMarked
package dev.statewire.transport.udp.netcode;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
