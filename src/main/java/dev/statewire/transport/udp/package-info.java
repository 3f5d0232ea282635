/** Links over encrypted UDP: renet's channels inside netcode 1.02. */
@NullMarked
package dev.statewire.transport.udp;

import org.jspecify.annotations.NullMarked;
