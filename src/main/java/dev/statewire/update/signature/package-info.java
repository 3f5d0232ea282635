/** Keys, signatures and what they cover, as people write them; and the keys that the mock makes for itself. */
@Internal
@NullMarked
package dev.statewire.update.signature;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
