/**
 * Follows a feed of signed releases. {@link dev.statewire.update.InfoResource} serves the {@link
 * dev.statewire.update.Info} that {@link dev.statewire.update.AppState} holds. {@link dev.statewire.update.Updater}
 * decides what a package from {@link dev.statewire.update.FeedApi} does to it, and {@link
 * dev.statewire.update.Scenario#run} checks all that against {@link dev.statewire.update.RemoteMock}.
 */
@NullMarked
package dev.statewire.update;

import org.jspecify.annotations.NullMarked;
