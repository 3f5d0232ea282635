package dev.statewire.server.http;

import dev.statewire.transport.http.Exchanges;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http2.Http2Connection;
import io.netty.handler.codec.http2.Http2ConnectionHandler;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2Stream;
import org.jspecify.annotations.Nullable;

/** The streams of one HTTP/2 connection. Netty bounds the headers of each, so one that waits for its client has a fixed weight. */
final class Http2Exchanges implements Exchanges {
    /** Its tables, and a frame or a block of headers that has come in part. */
    private static final int CONNECTION_BYTES = 32 * 1024;

    /** One byte can stand for a whole header. */
    private static final int HEADER_BYTES = 48;

    /** Flow control does not hold back the answer to a ping, whose 17 bytes take 240 while they wait. */
    private static final int ANSWER_BYTES = 16;

    private final Channel socket;
    private final Http2Connection connection;

    /** What has been read since nothing waited to be written. */
    private long bytesBehind;

    private Http2Exchanges(Channel socket, Http2Connection connection) {
        this.socket = socket;
        this.connection = connection;
    }

    /** Null if the pipeline does not speak it. */
    static @Nullable Exchanges of(ChannelPipeline pipeline) {
        Http2ConnectionHandler codec = pipeline.get(Http2ConnectionHandler.class);
        return codec == null ? null : new Http2Exchanges(pipeline.channel(), codec.connection());
    }

    /** For the rest of a request that is not being answered, or for room to send a reply. */
    private boolean waitsForClient(Http2Stream stream) {
        return connection.remote().flowController().hasFlowControlled(stream)
                || (stream.state().remoteSideOpen()
                        && !(stream.isHeadersSent() && stream.state().localSideOpen()));
    }

    private int waitingStreams() {
        int[] waiting = {0};
        try {
            connection.forEachActiveStream(stream -> {
                waiting[0] += waitsForClient(stream) ? 1 : 0;
                return true;
            });
        } catch (Http2Exception e) {
            throw new IllegalStateException("counting throws nothing", e);
        }
        return waiting[0];
    }

    @Override
    public long beforeRead(ByteBuf bytes) {
        bytesBehind = bytes.readableBytes() + (Exchanges.unwrittenBytes(socket) == 0 ? 0 : bytesBehind);
        return (long) HEADER_BYTES * bytes.readableBytes();
    }

    @Override
    public boolean isServed() {
        return connection.numActiveStreams() > waitingStreams();
    }

    @Override
    public boolean isUnfinished() {
        return false;
    }

    @Override
    public long requests() {
        return (connection.remote().lastStreamCreated() + 1L) / 2;
    }

    @Override
    public long heldBytes(long replyBytes) {
        int waiting = waitingStreams();
        long answers = ANSWER_BYTES * Math.min(bytesBehind, Exchanges.unwrittenBytes(socket));
        return answers + waiting * replyBytes + (connection.numActiveStreams() > waiting ? 0 : CONNECTION_BYTES);
    }
}
