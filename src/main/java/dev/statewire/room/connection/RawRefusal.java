package dev.statewire.room.connection;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.RawClose;
import dev.statewire.transport.Link;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.RawRequest;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Turns a client of a raw endpoint away. A session's client that has dialled one by mistake reads no close code, and
 * shows what it is only with its hello; so a final refusal waits a moment for that. Used on the link's loop.
 */
public final class RawRefusal implements Link.Listener {
    /** What a session's client is told. */
    public static final Reason NO_SESSIONS =
            Code.NO_ENDPOINT.because("this is a raw endpoint, which takes no hello: join it with a raw client");

    private static final byte[] HELLO = "hello {".getBytes(ISO_8859_1);
    private static final long HELLO_WAIT_NS = 1_000_000_000;

    private final Link link;
    private final Loop.Timer deadline;

    private RawRefusal(Link link) {
        this.link = link;
        this.deadline = link.loop().schedule(HELLO_WAIT_NS, link::close);
    }

    /** The request is null over UDP, which has no way to say why. */
    public static void refuse(Link link, @Nullable RawRequest request, Reason why) {
        RawClose.explain(link, why);
        if (request != null && request.isBare() && why.code().next() == Reason.Next.STOP) {
            link.listen(new RawRefusal(link));
            link.setPaused(false);
        } else {
            link.close();
        }
    }

    /** Whether a link's first message is a session's hello. One that is too long or not valid may hold a token too. */
    static boolean isHello(byte[] payload) {
        return Arrays.equals(payload, 0, Math.min(payload.length, HELLO.length), HELLO, 0, HELLO.length)
                && new String(payload, ISO_8859_1).contains("\"wire\"");
    }

    @Override
    public void onMessage(int channel, byte[] payload, boolean text) {
        deadline.cancel();
        link.close(isHello(payload) ? Handshake.Bye.frame(NO_SESSIONS) : new byte[0]);
    }

    @Override
    public void onClosed(String reason) {
        deadline.cancel();
    }
}
