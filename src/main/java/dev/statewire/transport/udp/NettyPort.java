package dev.statewire.transport.udp;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.NettyLoop;
import dev.statewire.transport.udp.netcode.Netcode;
import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollEventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger.Level;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadFactory;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A real UDP socket. */
@SuppressWarnings("FutureReturnValueIgnored") // A datagram that cannot be sent is as good as lost.
final class NettyPort extends SimpleChannelInboundHandler<DatagramPacket> implements DatagramPort {
    /** One byte more than any packet, so that a longer datagram is seen to be too long. */
    private static final int DATAGRAM_BYTES = Netcode.MAX_DATAGRAM_BYTES + 1;

    private static final int BATCH = 32;

    /** The kernel grants what it may. */
    private static final int SOCKET_BUFFER_BYTES = 4 << 20;

    /** Null when the thread is someone else's. */
    private final @Nullable EventLoopGroup ownThread;

    private volatile @Nullable Channel socket;
    private volatile BiConsumer<byte[], InetSocketAddress> receiver = (datagram, from) -> {};
    private boolean flushQueued;

    private NettyPort(@Nullable EventLoopGroup ownThread) {
        this.ownThread = ownThread;
    }

    static DatagramPort forServer(InetSocketAddress address) {
        ThreadFactory threads = new DefaultThreadFactory("statewire-udp", true);
        boolean epoll = Epoll.isAvailable();
        EventLoopGroup thread = epoll ? new EpollEventLoopGroup(1, threads) : new NioEventLoopGroup(1, threads);
        NettyPort port = new NettyPort(thread);
        Bootstrap setUp = port.bootstrap(thread, epoll ? BATCH : 1);
        if (epoll) {
            setUp.channel(EpollDatagramChannel.class)
                    .option(EpollChannelOption.MAX_DATAGRAM_PAYLOAD_SIZE, DATAGRAM_BYTES);
        } else {
            setUp.channel(NioDatagramChannel.class);
        }
        ChannelFuture bound = setUp.bind(address).awaitUninterruptibly();
        if (!bound.isSuccess()) {
            thread.shutdownGracefully(0, 1, SECONDS);
            throw new UncheckedIOException(new IOException(bound.cause()));
        }
        port.socket = bound.channel();
        return port;
    }

    /** Binds any free port, on the client's own loop. */
    static CompletableFuture<DatagramPort> forClient(Loop loop) {
        NettyPort port = new NettyPort(null);
        CompletableFuture<DatagramPort> result = new CompletableFuture<>();
        ChannelFuture bound = port.bootstrap(NettyLoop.of(loop), 1)
                .channel(NioDatagramChannel.class)
                .bind(0);
        bound.addListener(done -> {
            port.socket = bound.channel();
            if (done.isSuccess()) {
                result.complete(port);
            } else {
                result.completeExceptionally(done.cause());
            }
        });
        return result;
    }

    private Bootstrap bootstrap(EventLoopGroup thread, int batch) {
        return new Bootstrap()
                .group(thread)
                .option(ChannelOption.SO_RCVBUF, SOCKET_BUFFER_BYTES)
                .option(ChannelOption.SO_SNDBUF, SOCKET_BUFFER_BYTES)
                .option(ChannelOption.WRITE_BUFFER_WATER_MARK, new WriteBufferWaterMark(2 << 20, 4 << 20))
                .option(
                        ChannelOption.RCVBUF_ALLOCATOR,
                        new FixedRecvByteBufAllocator(batch * DATAGRAM_BYTES).maxMessagesPerRead(2 * BATCH))
                .handler(this);
    }

    private Channel socket() {
        return Objects.requireNonNull(socket);
    }

    @Override
    public Loop loop() {
        return new NettyLoop(socket().eventLoop());
    }

    @Override
    public InetSocketAddress address() {
        return (InetSocketAddress) socket().localAddress();
    }

    @Override
    public void listen(BiConsumer<byte[], InetSocketAddress> receiver) {
        this.receiver = receiver;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
        ByteBuf bytes = packet.content();
        if (bytes.isReadable() && Netcode.couldBePacket(bytes.readableBytes(), bytes.getByte(bytes.readerIndex()))) {
            receiver.accept(ByteBufUtil.getBytes(bytes), packet.sender());
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
        // An unreachable peer shows as an I/O error, and concerns no other.
        System.getLogger(NettyPort.class.getName())
                .log(failure instanceof IOException ? Level.DEBUG : Level.ERROR, "A datagram failed", failure);
    }

    @Override
    public void send(List<byte[]> datagrams, InetSocketAddress to) {
        Channel out = socket();
        if (!out.eventLoop().inEventLoop()) {
            if (out.isOpen()) {
                out.eventLoop().execute(() -> send(datagrams, to));
            }
            return;
        }
        for (int i = 0; i < datagrams.size() && out.isWritable(); i++) {
            byte[] datagram = datagrams.get(i);
            out.write(
                    new DatagramPacket(out.alloc().ioBuffer(datagram.length).writeBytes(datagram), to),
                    out.voidPromise());
        }
        // After the tasks that are queued, so that many links share one system call.
        if (!flushQueued) {
            flushQueued = true;
            out.eventLoop().execute(() -> {
                flushQueued = false;
                out.flush();
            });
        }
    }

    @Override
    public void close() {
        Channel out = socket();
        if (out.isOpen()) {
            out.eventLoop().execute(() -> out.flush().close());
        }
        if (ownThread != null) {
            out.closeFuture().awaitUninterruptibly(2, SECONDS);
            ownThread.shutdownGracefully(0, 1, SECONDS);
        }
    }
}
