package dev.statewire.room;

/** The event that a room gets when a {@linkplain Seats#reserve reserved seat} was not taken in time. The seat is free again. */
public record NoShow(String id) {}
