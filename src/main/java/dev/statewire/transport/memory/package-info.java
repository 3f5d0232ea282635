/** Links inside one process: for a listen server, for tests and for the simulated network. */
@NullMarked
package dev.statewire.transport.memory;

import org.jspecify.annotations.NullMarked;
