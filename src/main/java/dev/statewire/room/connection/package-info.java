/** Members' connections to a room, on its thread: who gets a seat, resumes, and what each link reads and writes. */
@Internal
@NullMarked
package dev.statewire.room.connection;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
