package dev.statewire.room;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Bytes;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Json;
import dev.statewire.internal.Sha256;
import dev.statewire.internal.Text;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.FrameKind;
import dev.statewire.session.internal.FrameReader;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Handshake.Hello;
import dev.statewire.session.internal.Malformed;
import dev.statewire.transport.Link;
import dev.statewire.transport.Loop;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Takes one new link through its handshake, on the link's own loop, and then moves it to its room's. */
final class Reception implements Link.Listener {
    private static final int MIN_KEY_CHARS = 16;
    private static final int MAX_KEY_CHARS = 128;
    private static final int GUEST_ID_CHARS = 20;

    private final Desk desk;
    private final Link link;
    private final Loop.Timer deadline;
    private boolean over;

    /** Whether the client knows no session, and so is sent no frame. */
    private boolean raw;

    Reception(Desk desk, Link link) {
        this.desk = desk;
        this.link = link;
        long timeoutNs = desk.shared().limits().handshakeTimeout().toNanos();
        this.deadline =
                link.loop().schedule(timeoutNs, () -> refuse(Code.TIMEOUT.because("the handshake took too long")));
    }

    /** Waits for the hello; or, on a raw endpoint, goes by the link's pass. */
    void begin() {
        try {
            Address address = address();
            Served<?, ?> served = desk.types().get(address.endpoint());
            Link.Pass pass = link.pass().orElse(null);
            if (served != null) {
                link.expect(served.endpoint().up().channels(), served.endpoint().isRaw());
            }
            if (pass != null && served != null && served.endpoint().isRaw()) {
                Profile profile = new Profile(pass.id(), pass.id(), false, new Bytes(0, pass.userData()));
                raw = true;
                new Usher(desk, this, served, address, new Applicant(link, profile, null), null).go();
                return;
            } else if (pass != null && pass.rawOnly()) {
                throw new Denied(Code.NO_ENDPOINT, "this port's endpoint is not served, or is not raw");
            }
        } catch (Denied e) {
            if (link.pass().isPresent()) { // Anyone else hears of a fault only once they are authenticated.
                refuse(e.reason(), new byte[0]);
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
            Hello hello = readHello(payload);
            desk.authenticate(hello.token())
                    .whenCompleteAsync(
                            (identity, failure) -> authenticated(hello, payload, identity, failure), link.loop());
        } catch (Malformed e) {
            onMalformed(String.valueOf(e.getMessage()));
        } catch (Denied e) {
            refuse(e.reason());
        }
    }

    private static Hello readHello(byte[] payload) throws Malformed, Denied {
        FrameReader frame = new FrameReader(payload);
        if (payload.length > Handshake.MAX_HELLO_BYTES) {
            throw new Malformed("the first message is over the limit of " + Handshake.MAX_HELLO_BYTES + " bytes");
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
        return hello;
    }

    private static void requireSame(String what, Object client, Object server) throws Denied {
        if (!client.equals(server)) {
            throw new Denied(
                    Code.VERSION,
                    "the client has " + what + " " + Text.printable(client.toString()) + ", and the server " + server);
        }
    }

    private void authenticated(Hello hello, byte[] frame, @Nullable Identity identity, @Nullable Throwable failure) {
        if (over) {
            return;
        }
        try {
            if (failure != null) {
                throw Causes.find(failure, Denied.class).orElseThrow();
            }
            admit(hello, frame, Objects.requireNonNull(identity));
        } catch (Denied e) {
            refuse(e.reason());
        }
    }

    private void admit(Hello hello, byte[] frame, Identity identity) throws Denied {
        Address address = address();
        Served<?, ?> served = desk.authorize(identity, address);
        if (served.endpoint().isRaw()) {
            throw new Denied(Code.NO_ENDPOINT, address.endpoint() + " is a raw endpoint, and is joined over UDP");
        }
        Endpoint<?, ?> endpoint = served.endpoint();
        requireSame(
                "protocol version",
                Objects.requireNonNullElse(hello.version(), endpoint.version()),
                endpoint.version());
        requireSame(
                "the codec",
                Objects.requireNonNullElse(hello.codec(), "json"),
                endpoint.codec().name());

        // Another server must come to the same identity, so a guest with no key is given one.
        Hello keyed = hello.key() == null && identity.subject() == null
                ? hello.withKey(desk.shared().randomText(MIN_KEY_CHARS))
                : hello;
        String id = identity.subject() == null ? guestId(Objects.requireNonNull(keyed.key())) : identity.subject();
        Profile profile = new Profile(
                id,
                Objects.requireNonNullElse(identity.name(), id),
                identity.subject() == null,
                hello.resume() == null || hello.connect() != null ? connectMessage(served, hello.connect()) : null);
        byte[] onward = Objects.equals(keyed.key(), hello.key()) ? frame : Handshake.frame(FrameKind.HELLO, keyed);
        new Usher(desk, this, served, address, new Applicant(link, profile, hello), onward).go();
    }

    private Address address() throws Denied {
        try {
            return Address.parse(link.path());
        } catch (IllegalArgumentException e) {
            throw new Denied(Code.NO_ROOM, Text.printable(e.getMessage()));
        }
    }

    private static String guestId(String key) {
        return "guest-" + Sha256.hex(key.getBytes(UTF_8)).substring(0, GUEST_ID_CHARS);
    }

    private static @Nullable Object connectMessage(Served<?, ?> served, @Nullable JsonNode json) throws Denied {
        Class<?> type = served.endpoint().connectType().orElse(null);
        if (type == null) {
            return null;
        } else if (json == null || json.isNull()) {
            throw new Denied(Code.MALFORMED, "hello needs a connect message: " + type.getSimpleName());
        }
        try {
            byte[] bytes = Json.bytes(json);
            return served.connectCodec().decode(bytes, 0, bytes.length, type);
        } catch (IOException e) {
            throw new Denied(Code.MALFORMED, "not a valid " + type.getSimpleName() + ": " + Json.problem(e));
        }
    }

    /** False if it is too late. */
    boolean handOver(RoomHost<?, ?> host, Runnable there) {
        boolean inTime = finish();
        if (inTime) {
            link.moveTo(host.loop, there);
        }
        return inTime;
    }

    @Override
    public void onMalformed(String problem) {
        refuse(Code.MALFORMED.because(problem));
    }

    @Override
    public void onClosed(String reason) {
        finish();
    }

    void refuse(Reason why) {
        refuse(why, raw || link.pass().filter(Link.Pass::rawOnly).isPresent() ? new byte[0] : Handshake.Bye.frame(why));
    }

    private void refuse(Reason why, byte[] lastWords) {
        if (!finish()) {
            return;
        }
        RoomLog.LOG.log(
                why.code() == Code.MALFORMED ? Level.WARNING : Level.DEBUG,
                () -> "Refused a connection to " + Text.printable(link.path()) + ": " + Text.escaped(why.toString()));
        link.close(lastWords);
    }

    boolean isOver() {
        return over;
    }

    /** False if it was over already. */
    boolean finish() {
        boolean inTime = !over;
        over = true;
        deadline.cancel();
        return inTime;
    }
}
