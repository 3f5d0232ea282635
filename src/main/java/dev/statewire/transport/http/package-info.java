/** Bounds what an HTTP connection can hold while its client has shown no token. */
@Internal
@NullMarked
package dev.statewire.transport.http;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
