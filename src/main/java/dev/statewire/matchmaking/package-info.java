/** A game's queue: {@link dev.statewire.matchmaking.Matchmaker} serves it, a {@link dev.statewire.matchmaking.QueueTicket} waits in it, and a room hears of its {@link dev.statewire.matchmaking.Match}. It is written on the public API of rooms. */
@NullMarked
package dev.statewire.matchmaking;

import org.jspecify.annotations.NullMarked;
