package dev.statewire.room;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.SerializationFeature;
import dev.statewire.endpoint.Bytes;
import dev.statewire.endpoint.MessageType;
import dev.statewire.endpoint.MessageTypes;
import dev.statewire.internal.Json;
import dev.statewire.internal.Sealed;
import dev.statewire.internal.Sha256;
import dev.statewire.internal.Text;
import dev.statewire.replication.ReleaseFrame;
import dev.statewire.room.RoomState.SavedInput;
import dev.statewire.room.RoomState.SavedMember;
import dev.statewire.room.RoomState.SavedTimer;
import dev.statewire.room.RoomState.Typed;
import dev.statewire.session.SignedRelease;
import dev.statewire.world.Stamped;
import dev.statewire.world.Worlds;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes a room down as a {@link RoomState}, and builds one up from it. */
final class Archivist<U, D> {
    private final RoomHost<U, D> host;

    Archivist(RoomHost<U, D> host) {
        this.host = host;
    }

    /** Captures the room now. The supplier does the costly part, the world, and may run on any thread. */
    Supplier<RoomState> capture() {
        ReleaseFrame release = host.releases.applied();
        return capture(host.states.save(), release == null ? null : release.release());
    }

    Supplier<RoomState> capture(Map<String, JsonNode> states, @Nullable SignedRelease release) {
        long nowNs = host.door.nowNs();
        long joins = host.seats.joins;
        String worldId = host.world.id;
        Supplier<JsonNode> world = Worlds.save(host.world.world);

        List<SavedTimer> timers = host.timers.all().stream()
                .map(timer -> new SavedTimer(timer.name(), timer.dueNs(), event(timer.data())))
                .toList();
        List<SavedMember> members =
                host.seats.all().stream().map(seat -> save(seat.member)).toList();
        return () -> new RoomState(nowNs, joins, worldId, world.get(), states, timers, members, release);
    }

    /** Of the world, the declared state and the timers; the order of keys in a map does not count. */
    String hash() {
        RoomState state = capture().get();
        Object plain = Json.mapper().convertValue(List.of(state.world(), state.states(), state.timers()), Object.class);
        try {
            return Sha256.hex(Json.mapper()
                    .writer(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS)
                    .writeValueAsBytes(plain));
        } catch (JsonProcessingException e) {
            throw new IllegalStateException("maps and lists can always be written", e);
        }
    }

    SavedMember save(Member<U, D> member) {
        Object connect = member.profile.connectMessage();
        return new SavedMember(
                member.seat.number,
                member.id(),
                member.name(),
                member.profile.guest(),
                connect == null ? null : Json.mapper().valueToTree(connect),
                member.entity,
                member.connected,
                member.inputs.waiting.stream()
                        .map(next -> new SavedInput(message(host.messages.inbound(), next.input()), next.arrived()))
                        .toList(),
                member.inputs.appliedNumber,
                member.inputs.late);
    }

    /**
     * Sets the room up in this state.
     *
     * @param seats makes the seat of each member
     */
    void restore(RoomState state, BiFunction<SavedMember, Profile, Seat<U, D>> seats) throws IOException {
        host.door.restore(state.nowNs());
        host.states.restore(state.states());
        host.served.type().setUp(new Room<>(host, host.handlers));
        Worlds.restore(host.world.world, state.world());
        host.world.id = state.worldId();
        host.timers.clear();
        for (SavedTimer timer : state.timers()) {
            host.timers.set(timer.name(), timer.dueNs(), readEvent(timer.data()));
        }
        for (SavedMember member : state.members()) {
            seat(member, seats);
        }
        host.seats.joins = state.joins();
        if (state.release() != null) {
            host.releases.apply(ReleaseFrame.of(state.release()));
        }
    }

    Member<U, D> seat(SavedMember saved, BiFunction<SavedMember, Profile, Seat<U, D>> seats) throws IOException {
        Class<?> type = host.served.endpoint().isRaw()
                ? Bytes.class
                : host.served.endpoint().connectType().orElse(null);
        JsonNode json = saved.connectMessage();
        Object connect = type == null || json == null ? null : Json.mapper().treeToValue(json, type);
        Member<U, D> member = host.seats.add(
                        seats.apply(saved, new Profile(saved.id(), saved.name(), saved.guest(), connect)))
                .member;
        member.entity = saved.entity();
        member.connected = saved.connected();
        member.inputs.appliedNumber = saved.appliedInput();
        member.inputs.late = saved.lateInputs();
        for (SavedInput input : saved.inputs()) {
            member.inputs.waiting.add(new TickInputs.Waiting(
                    (Stamped) readMessage(host.messages.inbound(), input.input()), input.arrived()));
        }
        return member;
    }

    static Typed message(MessageTypes types, Object message) {
        return new Typed(types.of(message).name(), Json.mapper().valueToTree(message));
    }

    static Object readMessage(MessageTypes types, Typed saved) throws IOException {
        MessageType type = types.all().stream()
                .filter(declared -> declared.name().equals(saved.type()))
                .findFirst()
                .orElseThrow(() -> new IOException("the endpoint has no message " + Text.quoted(saved.type())));
        return Json.mapper().treeToValue(saved.value(), type.javaType());
    }

    static Typed event(Object data) {
        Class<?> type = data instanceof Enum<?> constant ? constant.getDeclaringClass() : data.getClass();
        return new Typed(type.getName(), Json.mapper().valueToTree(data));
    }

    /** Only as a type that the room handles, or one that such a sealed type permits: no class is loaded by name. */
    Object readEvent(Typed saved) throws IOException {
        Class<?> type = Stream.concat(Stream.of(WorkFailed.class), host.handlers.events.keySet().stream())
                .flatMap(handled -> handled.isSealed() ? Sealed.leaves(handled).stream() : Stream.of(handled))
                .filter(handled -> handled.getName().equals(saved.type()))
                .findFirst()
                .orElseThrow(() -> new IOException("the room has no onEvent for " + Text.quoted(saved.type())));
        return Json.mapper().treeToValue(saved.value(), type);
    }
}
