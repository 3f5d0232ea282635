/** Tests for rooms and clients: a {@link dev.statewire.testkit.Simulation} of the network and the clock, and {@link dev.statewire.testkit.Flow} tests against a scripted peer. It needs no test framework. */
@NullMarked
package dev.statewire.testkit;

import org.jspecify.annotations.NullMarked;
