/** What became of a message, a request or a session. The machinery is under {@code internal}. */
@NullMarked
package dev.statewire.session;

import org.jspecify.annotations.NullMarked;
