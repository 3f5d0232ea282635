/** Where rooms live and are saved: the interface, and the stores of a single server. */
@NullMarked
package dev.statewire.store;

import org.jspecify.annotations.NullMarked;
