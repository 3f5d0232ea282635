/** The rooms that the {@code demo} command serves, and terminal clients for them. They use the public API only. */
@NullMarked
package dev.statewire.demo;

import org.jspecify.annotations.NullMarked;
