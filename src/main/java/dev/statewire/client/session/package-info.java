/** A client's sessions over its links: hello, welcome, messages, resume and bye. */
@Internal
@NullMarked
package dev.statewire.client.session;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
