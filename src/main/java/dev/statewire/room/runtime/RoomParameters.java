package dev.statewire.room.runtime;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.room.call.Creation;
import dev.statewire.room.call.Envelope;
import org.jspecify.annotations.Nullable;

/**
 * What one room was made with, and the limit of seats that its handlers have set. They are one of its states, and so are
 * stored with it; a room with none of them gets no such state. Used on the room's thread.
 */
public final class RoomParameters {
    /** Its name is stored. */
    static final class Stored {
        @Nullable
        String options;

        @Nullable
        String creator;

        /** 0 unless a handler has set them. */
        int seats;
    }

    private final StateRegistry states;
    private final Endpoint<?, ?> endpoint;
    /** Null unless they are stored. */
    private volatile @Nullable Stored values;
    /** Null until they are asked for. */
    private @Nullable Record options;

    RoomParameters(StateRegistry states, Endpoint<?, ?> endpoint) {
        this.states = states;
        this.endpoint = endpoint;
    }

    /** Before a new room is set up. */
    void create(Creation creation) {
        if (creation.options() != null || creation.creator() != null) {
            stored().options = creation.options();
            stored().creator = creation.creator();
        }
    }

    /** Before any set-up. */
    void restore() {
        if (states.unclaimed().containsKey(Stored.class.getName())) {
            stored();
        }
    }

    private Stored stored() {
        Stored kept = states.get(Stored.class, Stored::new);
        values = kept;
        return kept;
    }

    public <O> O options(Class<O> type) {
        if (endpoint.options().filter(declared -> declared.type() == type).isEmpty()) {
            throw new IllegalArgumentException(
                    endpoint.name() + " was not given withOptions(" + type.getSimpleName() + ".class)");
        } else if (options == null) {
            Stored kept = values;
            options = (Record) Envelope.decode(kept == null || kept.options == null ? "{}" : kept.options, type);
        }
        return type.cast(options);
    }

    /** Whether the room will do for this request to make it. From any thread, once the room runs. */
    public boolean satisfies(@Nullable Creation creation) {
        Stored kept = values;
        return creation == null
                || creation.creator() == null
                || (kept != null && creation.creator().equals(kept.creator));
    }

    int seats() {
        Stored kept = values;
        return kept == null ? 0 : kept.seats;
    }

    void setSeats(int seats) {
        stored().seats = seats;
    }
}
