package dev.statewire.internal;

import java.net.MalformedURLException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds what really went wrong in a chain of exceptions. */
public final class Causes {
    /** A chain can be circular. */
    private static final int MAX_DEPTH = 32;

    private Causes() {}

    /** The outermost exception of this type in the chain. */
    public static <T> Optional<T> find(Throwable failure, Class<T> type) {
        return chain(failure).stream().filter(type::isInstance).map(type::cast).findFirst();
    }

    /** The innermost cause in a few printable words. */
    public static String describe(Throwable failure) {
        List<Throwable> chain = chain(failure);
        Throwable root = chain.get(chain.size() - 1);
        String message = root.getMessage();
        if (message == null) {
            return root.getClass().getSimpleName();
        }
        // The message of these is the path alone.
        if (root instanceof NoSuchFileException) {
            message += " does not exist";
        } else if (root instanceof MalformedURLException) { // From a library that takes a file or a URL.
            message = message.replaceFirst("^no protocol: ", "there is no file ");
        } else if (root instanceof AccessDeniedException) {
            message = "no permission for " + message;
        } else if (root instanceof FileAlreadyExistsException) {
            message += " is a file";
        }
        return Text.printable(message);
    }

    /** The same, with the first line outside the JDK that it was thrown from. */
    public static String describeWithPlace(Throwable failure) {
        List<Throwable> chain = chain(failure);
        return describe(failure)
                + Stream.of(chain.get(chain.size() - 1).getStackTrace())
                        .filter(frame -> frame.getModuleName() == null && frame.getFileName() != null)
                        .findFirst()
                        .map(frame -> " (" + frame.getFileName() + ":" + frame.getLineNumber() + ")")
                        .orElse("");
    }

    /** Throws it on if it tells of the JVM's state, and not of the code that threw it. */
    public static void passOnIfFatal(Throwable failure) {
        if (failure instanceof OutOfMemoryError fatal) {
            throw fatal;
        }
    }

    /** The failure and its causes, outermost first. */
    public static List<Throwable> chain(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(MAX_DEPTH)
                .toList();
    }
}
