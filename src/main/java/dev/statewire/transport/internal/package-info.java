/** What the transports, and the code on their loops, share. Not API. */
@NullMarked
package dev.statewire.transport.internal;

import org.jspecify.annotations.NullMarked;
