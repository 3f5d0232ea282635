package dev.statewire.world.internal;

/** Counts the heap that a {@link Store}'s rows take, and may hold their growth back. */
public interface RowMeter {
    /** Before the application's code makes a row larger by so much, as it runs or as it is loaded. It throws to refuse. */
    void beforeGrowth(long bytes, long loadBytes);

    void changed(long id, long bytesBefore, long bytesNow, long moreLoadBytes);
}
