/** When to poll, alone or by turns in a cluster; and what the polls found, in the log and on disk. */
@Internal
@NullMarked
package dev.statewire.update.polling;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
