/** One poll over HTTPS, through {@link dev.statewire.update.FeedApi}: redirects, ETags, deadlines and size limits. */
@Internal
@NullMarked
package dev.statewire.update.fetch;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
