/** A live list of a game's rooms: {@link dev.statewire.lobby.Lobby} serves it, and a {@link dev.statewire.lobby.RoomList} follows it. It is written on the public API of rooms. */
@NullMarked
package dev.statewire.lobby;

import org.jspecify.annotations.NullMarked;
