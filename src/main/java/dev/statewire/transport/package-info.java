/** Carries bytes. A {@link dev.statewire.transport.Transport} accepts links and a {@link dev.statewire.transport.Dialer} opens them; rooms and clients never know which kind. */
@NullMarked
package dev.statewire.transport;

import org.jspecify.annotations.NullMarked;
