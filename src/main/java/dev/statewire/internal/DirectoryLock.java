package dev.statewire.internal;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Keeps two servers from writing to one directory. */
public final class DirectoryLock {
    private DirectoryLock() {}

    /** Creates the directory if need be. Fails while another holds the lock of this name. */
    public static Closeable take(Path directory, String name) throws IOException {
        FileChannel lock;
        try {
            Files.createDirectories(directory);
            lock = FileChannel.open(directory.resolve(name), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        } catch (IOException e) {
            throw new IOException("cannot write to " + directory + ": " + Causes.describe(e), e);
        }
        if (!tryLock(lock)) {
            lock.close();
            throw new IOException(directory + " is in use by another Statewire server");
        }
        return lock;
    }

    private static boolean tryLock(FileChannel channel) throws IOException {
        try {
            return channel.tryLock() != null;
        } catch (OverlappingFileLockException heldByThisProcess) {
            return false;
        }
    }
}
