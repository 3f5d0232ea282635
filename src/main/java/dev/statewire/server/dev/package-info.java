/** What dev mode adds: a reload at each save that keeps the rooms, and the types that a front end needs. */
@Internal
@NullMarked
package dev.statewire.server.dev;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
