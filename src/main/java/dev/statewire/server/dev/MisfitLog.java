package dev.statewire.server.dev;

import dev.statewire.internal.LogThrottle;
import dev.statewire.room.placement.Misfits;
import dev.statewire.server.http.OwnAddress;
import jakarta.inject.Singleton;
import java.net.URI;
import java.time.InstantSource;
import java.util.function.Consumer;

/** Tells the developer that a room does not fit the reloaded code, and where to reset it. */
@Singleton
public final class MisfitLog implements Consumer<Misfits.Misfit> {
    private static final int BURST = 5;

    private final OwnAddress address;
    private final LogThrottle log =
            new LogThrottle(System.getLogger("dev.statewire.room"), InstantSource.system(), BURST);

    MisfitLog(OwnAddress address) {
        this.address = address;
    }

    @Override
    public void accept(Misfits.Misfit misfit) {
        URI console = address.get().resolve("console/");
        // The problems of one that runs have been logged already.
        log.warn(() -> "The saved state of " + misfit.room() + " does not fit the new code"
                + (misfit.held()
                        ? ": " + String.join("; ", misfit.problems()) + ". The room and its clients wait."
                        : ", and the room runs without a part of it.")
                + " Edit on, or reset the room at " + (console.getPort() > 0 ? console : console.getPath()));
    }
}
