package dev.statewire.room.admission;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.RoomCode;
import dev.statewire.endpoint.RoomOptions;
import dev.statewire.internal.Sha256;
import dev.statewire.internal.Text;
import dev.statewire.room.call.Creation;
import dev.statewire.room.connection.JoinRequest;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Handshake.Hello;
import dev.statewire.transport.Loop;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One client that has passed every check, on the way to its room. Used on the link's loop. */
final class Join {
    final PendingLink pending;
    final RoomDefinition definition;
    final Address asked;
    final JoinRequest request;
    /** What to send to another server; null for a link that cannot be passed on. */
    final byte @Nullable [] hello;
    /** For a room that it makes; null if the endpoint has none. */
    private final @Nullable Record options;

    /** If it asks for any room: those that have banned it, and the seats that a new one is taken to have. */
    final Set<Address> barred = new HashSet<>(0);

    int seats;

    Join(
            PendingLink pending,
            RoomDefinition definition,
            Address asked,
            JoinRequest request,
            byte @Nullable [] hello,
            @Nullable Record options) {
        this.pending = pending;
        this.definition = definition;
        this.asked = asked;
        this.request = request;
        this.hello = hello;
        this.options = options;
        this.seats = definition.type().seats();
    }

    Loop loop() {
        return request.link().loop();
    }

    String identity() {
        return definition.identityOf(request.profile().id());
    }

    /** Null unless it asks for a room of its own. */
    Handshake.@Nullable Visibility make() {
        return request.hello() == null ? null : request.hello().make();
    }

    boolean namesACode() {
        return RoomCode.of(asked.room()).isPresent();
    }

    boolean mayCreate() {
        Hello said = request.hello();
        return !request.comesBack()
                && !namesACode()
                && !request.profile().spectator()
                && definition.type().createOnJoin()
                && (said == null || !Objects.equals(said.create(), false));
    }

    String pool() {
        return options == null
                ? ""
                : definition.endpoint().options().orElseThrow().poolOf(options);
    }

    /** Null unless it may make a room. */
    @Nullable
    Creation creation() {
        return mayCreate()
                ? new Creation(
                        RoomOptions.encode(options),
                        make() == null ? null : creator(),
                        make() == Handshake.Visibility.PUBLIC,
                        false,
                        null)
                : null;
    }

    /** The same for a hello that is repeated, and for no other. */
    String creator() {
        Hello said = requireNonNull(request.hello());
        return Sha256.hex((request.profile().id() + "\n" + said.key() + "\n" + said.generation()).getBytes(UTF_8));
    }

    Reason noRoom() {
        return Code.NO_ROOM.because(RoomCode.of(asked.room())
                .map(code -> "no room has the code " + code)
                .orElseGet(() -> "there is no room " + Text.quoted(asked.toString())));
    }
}
