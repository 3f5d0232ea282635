/** Follows a feed of signed releases. {@link dev.statewire.update.Updater} decides what a package does to the {@link dev.statewire.update.Info} that {@link dev.statewire.update.InfoResource} serves. */
@NullMarked
package dev.statewire.update;

import org.jspecify.annotations.NullMarked;
