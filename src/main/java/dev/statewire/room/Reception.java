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
                RoomHost<?, ?> host = desk.directory().reserve(served, address, pass.id(), true);
                handOver(host, () -> host.seats.join(new Applicant(link, profile, null)));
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
                    .whenCompleteAsync((identity, failure) -> authenticated(hello, identity, failure), link.loop());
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

    private void authenticated(Hello hello, @Nullable Identity identity, @Nullable Throwable failure) {
        if (over) {
            return;
        }
        try {
            if (failure != null) {
                throw Causes.find(failure, Denied.class).orElseThrow();
            }
            admit(hello, Objects.requireNonNull(identity));
        } catch (Denied e) {
            refuse(e.reason());
        }
    }

    private void admit(Hello hello, Identity identity) throws Denied {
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

        String id = identity.subject() == null ? guestId(hello.key()) : identity.subject();
        Handshake.Resume resume = hello.resume();
        Profile profile = new Profile(
                id,
                Objects.requireNonNullElse(identity.name(), id),
                identity.subject() == null,
                resume == null ? connectMessage(served, hello.connect()) : null);
        Applicant applicant = new Applicant(link, profile, hello);
        if (resume == null) {
            RoomHost<?, ?> host = desk.directory().reserve(served, address, id, !Objects.equals(hello.create(), false));
            handOver(host, () -> host.seats.join(applicant));
            return;
        }
        RoomHost<?, ?> host = desk.directory().find(address);
        if (host == null) {
            refuse(desk.directory().farewell(resume.secret()));
        } else {
            handOver(host, () -> host.seats.resume(applicant, resume));
        }
    }

    private Address address() throws Denied {
        try {
            return Address.parse(link.path());
        } catch (IllegalArgumentException e) {
            throw new Denied(Code.NO_ROOM, Text.printable(e.getMessage()));
        }
    }

    private String guestId(@Nullable String key) {
        String seed = key == null ? desk.shared().randomText(MIN_KEY_CHARS) : key;
        return "guest-" + Sha256.hex(seed.getBytes(UTF_8)).substring(0, GUEST_ID_CHARS);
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

    private void handOver(RoomHost<?, ?> host, Runnable there) {
        finish();
        link.moveTo(host.loop, there);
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
        refuse(why, link.pass().filter(Link.Pass::rawOnly).isPresent() ? new byte[0] : Handshake.Bye.frame(why));
    }

    private void refuse(Reason why, byte[] lastWords) {
        finish();
        RoomLog.LOG.log(
                why.code() == Code.MALFORMED ? Level.WARNING : Level.DEBUG,
                () -> "Refused a connection to " + Text.printable(link.path()) + ": " + Text.escaped(why.toString()));
        link.close(lastWords);
    }

    private void finish() {
        over = true;
        deadline.cancel();
    }
}
