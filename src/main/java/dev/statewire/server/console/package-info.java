/** The operator's console: who may use it, its API, and the faults that {@code demo} can inject. */
@NullMarked
package dev.statewire.server.console;

import org.jspecify.annotations.NullMarked;
