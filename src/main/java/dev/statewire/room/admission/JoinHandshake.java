package dev.statewire.room.admission;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Bytes;
import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.graph.HeapSize;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Json;
import dev.statewire.internal.Sha256;
import dev.statewire.internal.Text;
import dev.statewire.room.Denied;
import dev.statewire.room.Duplicates;
import dev.statewire.room.Identity;
import dev.statewire.room.connection.ExpiringToken;
import dev.statewire.room.connection.JoinRequest;
import dev.statewire.room.connection.RawRefusal;
import dev.statewire.room.runtime.MemberProfile;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.FrameKind;
import dev.statewire.session.internal.FrameReader;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Handshake.Hello;
import dev.statewire.session.internal.Malformed;
import dev.statewire.transport.Link;
import dev.statewire.transport.internal.LinkBudget;
import dev.statewire.transport.internal.LinkEnd;
import dev.statewire.transport.internal.RawRequest;
import java.io.IOException;
import java.util.Objects;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Reads one new link's hello, checks its versions and its token, and gives it to the router. Used on the link's loop. */
record JoinHandshake(
        Link link,
        PendingLink pending,
        LinkAccounts accounts,
        AccessControl access,
        JoinRouter router,
        RandomGenerator random)
        implements Link.Listener {
    private static final int MIN_KEY_CHARS = 16;
    private static final int MAX_KEY_CHARS = 128;
    private static final int GUEST_ID_CHARS = 20;
    private static final String TOO_LONG =
            "the first message is over the limit of " + Handshake.MAX_HELLO_BYTES + " bytes";

    /** Waits for the hello; or, on a raw endpoint, goes by the upgrade's request or the link's pass. */
    void begin() {
        RawRequest request = pending.rawRequest();
        if (request != null) { // What the client sends meanwhile waits in its socket.
            onMessage(Channel.ORDERED.id(), RawHello.frame(request, null), true);
            return;
        }
        try {
            Address address = address();
            RoomDefinition definition = access.definitions().get(address.endpoint());
            Link.Pass pass = link.pass().orElse(null);
            if (definition != null) {
                link.expect(
                        definition.endpoint().up().channels(),
                        definition.endpoint().isRaw());
            }
            if (pass != null && definition != null && definition.endpoint().isRaw()) {
                MemberProfile profile =
                        new MemberProfile(pass.id(), pass.id(), false, false, new Bytes(0, pass.userData()));
                pending.markRaw();
                router.route(new Join(
                        pending, definition, address, new JoinRequest(link, profile, null, null, null), null, null));
                return;
            } else if (pass != null && pass.rawOnly()) {
                throw new Denied(Code.NO_ENDPOINT, "this port's endpoint is not served, or is not raw");
            }
        } catch (Denied e) {
            if (link.pass().isPresent()) { // Anyone else hears of a fault only once they are authenticated.
                pending.markRaw();
                pending.refuse(e.reason());
                return;
            }
        }
        link.listen(this);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled.
    public void onMessage(int channel, byte[] payload, boolean text) {
        link.setPaused(true);
        try {
            // Only its bytes wait for the verdict, and are paid for: as objects they can take thirty times as much.
            String token = readHello(payload).token();
            hold(2L * payload.length);
            TokenSource from = TokenSource.machine(
                    LinkEnd.of(link).flatMap(LinkEnd::stranger).orElse(null));
            pending.await(access.authenticate(token, from))
                    .whenCompleteAsync((identity, failure) -> authenticated(payload, identity, failure), link.loop());
        } catch (Malformed e) {
            onMalformed(String.valueOf(e.getMessage()));
        } catch (Denied e) {
            pending.refuse(e.reason());
        }
    }

    private void hold(long bytes) throws Denied {
        if (!pending.hold(bytes)) {
            throw new Denied(Code.UNAVAILABLE, LinkBudget.FULL);
        }
    }

    void onTooMuch() {
        onMalformed(pending.rawRequest() == null ? TOO_LONG : "too much was sent before the client was let in");
    }

    private static Hello readHello(byte[] payload) throws Malformed, Denied {
        FrameReader frame = new FrameReader(payload);
        if (payload.length > Handshake.MAX_HELLO_BYTES) {
            throw new Malformed(TOO_LONG);
        } else if (!frame.next() || frame.kind() != FrameKind.HELLO) {
            throw new Malformed("the first frame must be: hello {\"wire\":" + Handshake.WIRE_VERSION + "}");
        }
        Hello hello = Handshake.read(frame, Hello.class);
        if (frame.next()) {
            throw frame.malformed("nothing may follow hello before the welcome");
        }
        requireSame("wire version", hello.wire(), Handshake.WIRE_VERSION);
        String key = hello.key();
        if (key != null && (key.length() < MIN_KEY_CHARS || key.length() > MAX_KEY_CHARS)) {
            throw new Malformed("a key has " + MIN_KEY_CHARS + " to " + MAX_KEY_CHARS + " characters");
        }
        if (hello.returning() && key == null) {
            throw new Malformed("returning needs a key");
        }
        return hello;
    }

    private static void requireSame(String what, Object client, Object server) throws Denied {
        if (!client.equals(server)) {
            throw new Denied(
                    Code.VERSION,
                    "the client has " + what + " " + Text.printable(client.toString()) + ", and the server " + server);
        }
    }

    private void authenticated(byte[] frame, @Nullable Identity identity, @Nullable Throwable failure) {
        if (pending.isOver()) {
            return;
        }
        try {
            if (failure != null) {
                throw Causes.find(failure, Denied.class).orElseThrow();
            }
            admit(readHello(frame), frame, Objects.requireNonNull(identity));
        } catch (Malformed e) {
            throw new IllegalStateException("it has been read before", e);
        } catch (Denied e) {
            pending.refuse(e.reason());
        }
    }

    private void admit(Hello hello, byte[] frame, Identity identity) throws Denied {
        Address address = address();
        RoomDefinition definition = access.authorize(identity, address);
        if (definition.endpoint().isRaw()) {
            admitRaw(hello, identity, definition, address);
            return;
        }
        Endpoint<?, ?> endpoint = definition.endpoint();
        requireSame(
                "protocol version",
                Objects.requireNonNullElse(hello.version(), endpoint.version()),
                endpoint.version());
        requireSame(
                "the codec",
                Objects.requireNonNullElse(hello.codec(), "json"),
                endpoint.codec().name());

        if (hello.spectate() && address.room() == null) {
            throw new Denied(Code.MALFORMED, "a spectator names its room");
        } else if (hello.make() != null && address.room() != null) {
            throw new Denied(Code.MALFORMED, "the server names a room that is made with make");
        }
        // Another server must come to the same id and the same new room, so a client with no key is given one.
        boolean needsKey =
                identity.subject() == null || hello.make() != null || definition.duplicates() == Duplicates.SEPARATE;
        Hello keyed = hello.key() == null && needsKey ? hello.withKey(Text.random(random, MIN_KEY_CHARS)) : hello;
        String id = charge(identity, keyed.key(), definition);
        MemberProfile profile = new MemberProfile(
                definition.memberId(id, String.valueOf(keyed.key())),
                Objects.requireNonNullElse(identity.name(), id),
                identity.subject() == null,
                hello.spectate(),
                (hello.resume() == null && !hello.returning()) || hello.connect() != null
                        ? connectMessage(definition, hello.connect())
                        : null);
        byte[] onward = Objects.equals(keyed.key(), hello.key()) ? frame : Handshake.frame(FrameKind.HELLO, keyed);
        ExpiringToken token =
                definition.limits().endAtExpiry() ? access.expiring(hello.token(), identity, address) : null;
        JoinRequest request =
                new JoinRequest(link, profile, (hello.make() == null ? hello : keyed).forRoom(), token, null);
        Record options = request.comesBack() ? null : options(endpoint, hello, address);
        hold(onward.length
                + HeapSize.of(request.hello())
                + HeapSize.of(profile.connectMessage())
                + HeapSize.of(options));
        router.route(new Join(pending, definition, address, request, link.losesPayloads() ? null : onward, options));
    }

    private void admitRaw(Hello hello, Identity identity, RoomDefinition definition, Address address) throws Denied {
        RawRequest request = pending.rawRequest() != null ? pending.rawRequest() : RawHello.relayed(hello);
        if (request == null) {
            throw new Denied(RawRefusal.NO_SESSIONS.code(), RawRefusal.NO_SESSIONS.message());
        }
        String key = hello.key() != null ? hello.key() : Text.random(random, MIN_KEY_CHARS);
        String id = charge(identity, key, definition);
        MemberProfile profile = new MemberProfile(
                definition.memberId(id, key),
                Objects.requireNonNullElse(identity.name(), id),
                identity.subject() == null,
                false,
                new Bytes(0, new byte[0]));
        JoinRequest join = new JoinRequest(link, profile, null, null, request);
        router.route(new Join(pending, definition, address, join, RawHello.frame(request, key), null));
    }

    /** Has the client's identity pay for the link from now on, and gives its id. A guest needs a key. */
    private String charge(Identity identity, @Nullable String key, RoomDefinition definition) throws Denied {
        String id = identity.subject() == null ? guestId(Objects.requireNonNull(key)) : identity.subject();
        accounts.admit(link, id, definition.type().durable());
        return id;
    }

    /** Null if there are none to read. One who names a room and gives none may find it made, whatever its options need. */
    private static @Nullable Record options(Endpoint<?, ?> endpoint, Hello hello, Address address) throws Denied {
        try {
            return endpoint.options()
                    .filter(declared -> hello.options() != null || address.room() == null)
                    .map(declared -> declared.read(hello.options()))
                    .orElse(null);
        } catch (IllegalArgumentException unfit) {
            throw new Denied(Code.REFUSED, String.valueOf(unfit.getMessage()));
        }
    }

    private Address address() throws Denied {
        try {
            return Address.parse(link.path());
        } catch (IllegalArgumentException e) {
            throw new Denied(Code.NO_ROOM, Text.printable(e.getMessage()));
        }
    }

    private static String guestId(String key) {
        return "guest-" + Sha256.hex(key, GUEST_ID_CHARS);
    }

    private static @Nullable Object connectMessage(RoomDefinition definition, @Nullable JsonNode json) throws Denied {
        Class<?> type = definition.endpoint().connectType().orElse(null);
        if (type == null) {
            return null;
        } else if (json == null || json.isNull()) {
            throw new Denied(Code.MALFORMED, "hello needs a connect message: " + type.getSimpleName());
        }
        try {
            byte[] bytes = Json.bytes(json);
            return definition.connectCodec().decode(bytes, 0, bytes.length, type);
        } catch (IOException e) {
            throw new Denied(Code.MALFORMED, "not a valid " + type.getSimpleName() + ": " + Json.problem(e));
        }
    }

    @Override
    public void onMalformed(String problem) {
        pending.refuse(Code.MALFORMED.because(problem));
    }

    @Override
    public void onClosed(String reason) {
        pending.finish();
    }
}
