/** The operator's console: who may use it, its API, and the faults that {@code demo} can inject. */
@Internal
@NullMarked
package dev.statewire.server.console;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
