/** What each identity costs this server, and how much it and all of them together may. */
@Internal
@NullMarked
package dev.statewire.room.quota;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
