package dev.statewire.room.quota;

import java.util.Locale;

/** A limit that clients can run into. */
public enum Quota {
    STRANGERS("connections that have shown no token"),
    CONNECTIONS("connections"),
    SESSIONS("sessions"),
    ROOMS("rooms"),
    ROOM_MEMORY("bytes of memory for rooms"),
    STORAGE("bytes of storage"),
    SESSIONS_PER_IDENTITY("sessions"),
    ROOMS_PER_IDENTITY("rooms"),
    MEMORY_PER_IDENTITY("bytes of memory"),
    STORAGE_PER_IDENTITY("bytes of storage");

    private final String unit;

    Quota(String unit) {
        this.unit = unit;
    }

    /** As under {@code statewire.limits}. */
    public String setting() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** What a client is told. */
    String reached(long limit) {
        return (name().endsWith("IDENTITY") ? "this identity" : "the server") + " is at its limit of " + limit + " "
                + unit;
    }
}
