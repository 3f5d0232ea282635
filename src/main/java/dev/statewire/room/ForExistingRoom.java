package dev.statewire.room;

/** Marks a call for which no room is made, though its type has {@link RoomType#createOnCall}. */
public interface ForExistingRoom {}
