/** The operator's console: who may use it, its API, and the faults that it can inject in {@code demo} and dev mode. */
@Internal
@NullMarked
package dev.statewire.server.console;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
