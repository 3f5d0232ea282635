package dev.statewire;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** Collects what Statewire logs while it is open, and keeps it off the console. */
public final class LogLines extends Handler implements AutoCloseable {
    public final List<String> lines = new CopyOnWriteArrayList<>();

    /** What was thrown, of the lines that have that. */
    public final List<Throwable> failures = new CopyOnWriteArrayList<>();

    private final Logger logger = Logger.getLogger("dev.statewire");

    public LogLines() {
        logger.addHandler(this);
        logger.setUseParentHandlers(false);
    }

    @Override
    public void publish(LogRecord record) {
        lines.add(record.getMessage());
        if (record.getThrown() != null) {
            failures.add(record.getThrown());
        }
    }

    @Override
    public void flush() {}

    @Override
    public void close() {
        logger.removeHandler(this);
        logger.setUseParentHandlers(true);
    }
}
