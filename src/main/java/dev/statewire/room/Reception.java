package dev.statewire.room;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Json;
import dev.statewire.internal.Sha256;
import dev.statewire.internal.Text;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Refusal;
import dev.statewire.session.internal.FrameKind;
import dev.statewire.session.internal.FrameReader;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Handshake.Hello;
import dev.statewire.session.internal.Malformed;
import dev.statewire.transport.Link;
import dev.statewire.transport.Loop;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Takes one new link through its handshake, on the link's own loop, and then moves it to its room's. */
final class Reception implements Link.Listener {
    private static final int MIN_KEY_CHARS = 16;
    private static final int MAX_KEY_CHARS = 128;
    private static final int GUEST_ID_CHARS = 20;

    /** What a handshake needs of its server. */
    record Desk(Shared shared, Directory directory, Map<String, Served<?, ?>> types, Authenticator authenticator) {}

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

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled.
    public void onMessage(int channel, byte[] payload, boolean text) {
        link.setPaused(true);
        try {
            Hello hello = readHello(payload);
            CompletableFuture.completedFuture(hello)
                    .thenCompose(same -> desk.authenticator().authenticate(hello.token()))
                    .whenCompleteAsync((identity, failure) -> authenticated(hello, identity, failure), link.loop());
        } catch (Malformed e) {
            onMalformed(String.valueOf(e.getMessage()));
        } catch (Refused e) {
            refuse(e.reason);
        }
    }

    private static Hello readHello(byte[] payload) throws Malformed, Refused {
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

    private static void requireSame(String what, Object client, Object server) throws Refused {
        if (!client.equals(server)) {
            throw new Refused(
                    Code.VERSION,
                    "the client has " + what + " " + Text.printable(client.toString()) + ", and the server " + server);
        }
    }

    private void authenticated(Hello hello, @Nullable Identity identity, @Nullable Throwable failure) {
        if (over) {
            return;
        }
        try {
            if (identity != null) {
                admit(hello, identity);
            } else if (failure != null && Causes.find(failure, Refusal.class).isPresent()) {
                refuse(Code.UNAUTHORIZED.because(Causes.describe(failure)));
            } else {
                RoomLog.LOG.log(
                        Level.WARNING,
                        "A token could not be checked: "
                                + (failure == null ? "no identity" : Causes.describe(failure)));
                refuse(Code.UNAVAILABLE.because("the token cannot be checked just now"));
            }
        } catch (Refused e) {
            refuse(e.reason);
        }
    }

    // After authentication, so that a stranger learns nothing of which endpoints and rooms exist.
    private void admit(Hello hello, Identity identity) throws Refused {
        Address address = address();
        if (!identity.admits(address)) {
            throw new Refused(Code.FORBIDDEN, "the token does not admit to " + address);
        }
        Served<?, ?> served = desk.types().get(address.endpoint());
        if (served == null) {
            throw new Refused(Code.NO_ENDPOINT, "there is no endpoint " + address.endpoint());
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
        Applicant applicant = new Applicant(
                link,
                hello,
                id,
                Objects.requireNonNullElse(identity.name(), id),
                identity.subject() == null,
                resume == null ? connectMessage(served, hello.connect()) : null);
        if (resume == null) {
            RoomHost<?, ?> host = desk.directory().reserve(served, address, id, !Objects.equals(hello.create(), false));
            handOver(host, () -> host.join(applicant));
            return;
        }
        RoomHost<?, ?> host = desk.directory().find(address);
        if (host == null) {
            refuse(desk.directory().farewell(resume.secret()));
        } else {
            handOver(host, () -> host.resume(applicant, resume));
        }
    }

    private Address address() throws Refused {
        try {
            return Address.parse(link.path());
        } catch (IllegalArgumentException e) {
            throw new Refused(Code.NO_ROOM, Text.printable(e.getMessage()));
        }
    }

    private String guestId(@Nullable String key) {
        String seed = key == null ? desk.shared().randomText(MIN_KEY_CHARS) : key;
        return "guest-" + Sha256.hex(seed.getBytes(UTF_8)).substring(0, GUEST_ID_CHARS);
    }

    private static @Nullable Object connectMessage(Served<?, ?> served, @Nullable JsonNode json) throws Refused {
        Class<?> type = served.endpoint().connectType().orElse(null);
        if (type == null) {
            return null;
        } else if (json == null || json.isNull()) {
            throw new Refused(Code.MALFORMED, "hello needs a connect message: " + type.getSimpleName());
        }
        try {
            byte[] bytes = Json.bytes(json);
            return served.connectCodec().decode(bytes, 0, bytes.length, type);
        } catch (IOException e) {
            throw new Refused(Code.MALFORMED, "not a valid " + type.getSimpleName() + ": " + Json.problem(e));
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
        finish();
        RoomLog.LOG.log(
                why.code() == Code.MALFORMED ? Level.WARNING : Level.DEBUG,
                () -> "Refused a connection to " + Text.printable(link.path()) + ": " + Text.escaped(why.toString()));
        link.close(Handshake.Bye.frame(why));
    }

    private void finish() {
        over = true;
        deadline.cancel();
    }
}
