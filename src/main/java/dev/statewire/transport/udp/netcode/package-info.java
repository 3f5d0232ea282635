/** netcode 1.02: tokens, the handshake and sealed packets. No I/O and no clock. Not API. */
@NullMarked
package dev.statewire.transport.udp.netcode;

import org.jspecify.annotations.NullMarked;
