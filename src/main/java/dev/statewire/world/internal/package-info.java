/** How a world is stored, and how its components map to fields. Not API. */
@NullMarked
package dev.statewire.world.internal;

import org.jspecify.annotations.NullMarked;
