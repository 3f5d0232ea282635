/** Having a link: attempts and their pauses, and the queue that takes events to the application. */
@Internal
@NullMarked
package dev.statewire.client.connection;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
