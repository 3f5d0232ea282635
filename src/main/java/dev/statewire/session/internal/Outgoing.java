package dev.statewire.session.internal;

import dev.statewire.endpoint.Channel;
import dev.statewire.session.Delivery;
import dev.statewire.session.Drop;
import dev.statewire.session.Status;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.SendResult;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A message, encoded once and shared by every session that it goes to. It counts its receivers' progress instead of
 * keeping an object for each. Changed by the sessions' owner only; its {@link Delivery} side is for any thread.
 */
public final class Outgoing implements Delivery {
    /** Charged on top of the body, so that tiny messages are bounded too. */
    static final int OVERHEAD_BYTES = 96;

    final FrameKind kind;
    final Channel channel;
    final byte[] name;
    final byte[] body;
    final boolean counted;

    /** The id of the request that this replies to. */
    long request;

    /** Whether it may name an entity, and the version of the world that must then go first. */
    boolean namesEntities;

    long afterVersion;

    /** Null unless this is a request that is awaited. */
    @Nullable
    PendingCall<?> call;

    /** Hears of its cost for as long as any buffer has it; null if nobody does. */
    @Nullable
    LongConsumer sender;

    private int receivers;
    private int written;
    private int confirmed;
    private int notSent;
    private int ended;

    /** How many sessions keep it in their buffer. */
    private int holders;

    private boolean sealed;
    private volatile Status status = Status.SENDING;
    private volatile boolean settled;
    private volatile @Nullable String problem;

    /** Null until someone asks, which most senders never do. */
    private volatile @Nullable CompletableFuture<Status> future;

    Outgoing(FrameKind kind, Channel channel, byte[] name, byte[] body, boolean counted) {
        this.kind = kind;
        this.channel = channel;
        this.name = name;
        this.body = body;
        this.counted = counted;
    }

    /** Whether its channel lets a later message take its place. */
    public boolean isReplaceable() {
        return channel.overflow() == Channel.Overflow.KEEP_LATEST;
    }

    public boolean isReliable() {
        return channel.isReliable();
    }

    /** What it counts as in a buffer. */
    public int cost() {
        return body.length + OVERHEAD_BYTES;
    }

    public void addReceiver() {
        receivers++;
    }

    /** Says that every receiver has been added. */
    public Delivery seal() {
        sealed = true;
        update(Runnable::run);
        return this;
    }

    /** Writes the bare body to the link of a receiver that has no session. Unless that takes it, call {@link #refused}. */
    public SendResult sendRaw(@Nullable Link link, Executor callbacks) {
        SendResult result = link == null ? SendResult.NOT_CONNECTED : link.send(channel, body, body.length, false);
        if (result == SendResult.ACCEPTED) {
            written(callbacks);
        }
        return result;
    }

    /** Ends it as not sent for such a receiver, and gives the reason to count. */
    public Drop refused(SendResult why, Executor callbacks) {
        Failure failure = switch (why) {
            case FULL -> new Failure(Drop.BUFFER_FULL, "the channel is full");
            case TOO_LARGE -> new Failure(Drop.TOO_LARGE, "it is over the limit of a message or of its channel");
            default -> Failure.NO_LINK;
        };
        failed(Status.NOT_SENT, failure.why(), callbacks);
        return failure.kind();
    }

    public Channel channel() {
        return channel;
    }

    /** Whether any buffer has it. */
    public boolean isHeld() {
        return holders > 0;
    }

    public int bodyBytes() {
        return body.length;
    }

    public void hold(ByteBudget budget) {
        if (holders++ == 0) {
            charge(budget, cost());
        }
    }

    public void release(ByteBudget budget) {
        if (--holders == 0) {
            charge(budget, -cost());
        }
    }

    private void charge(ByteBudget budget, long bytes) {
        budget.add(bytes);
        if (sender != null) {
            sender.accept(bytes);
        }
    }

    void written(Executor callbacks) {
        written++;
        if (kind == FrameKind.LOSSY) {
            ended++;
        }
        update(callbacks);
    }

    void confirmed(Executor callbacks) {
        confirmed++;
        ended++;
        update(callbacks);
    }

    void failed(Status how, String why, Executor callbacks) {
        problem = why;
        if (how == Status.NOT_SENT) {
            notSent++;
        }
        ended++;
        update(callbacks);
    }

    private void update(Executor callbacks) {
        if (!sealed) {
            return;
        }
        if (ended < receivers) {
            if (written + notSent == receivers && status == Status.SENDING) {
                status = Status.SENT;
            }
            return;
        }
        status = finalStatus();
        settled = true;
        CompletableFuture<Status> asked = future;
        if (asked != null) {
            callbacks.execute(() -> asked.complete(status));
        }
    }

    private Status finalStatus() {
        if (confirmed == receivers) {
            return Status.DELIVERED;
        } else if (notSent == receivers) {
            return Status.NOT_SENT;
        }
        return kind == FrameKind.LOSSY && written == receivers ? Status.SENT : Status.UNKNOWN;
    }

    @Override
    public Status status() {
        return status;
    }

    @Override
    public Optional<String> problem() {
        return Optional.ofNullable(problem);
    }

    @Override
    public synchronized CompletableFuture<Status> settled() {
        CompletableFuture<Status> asked = future;
        if (asked == null) {
            asked = new CompletableFuture<>();
            future = asked;
            // Read after the write above, as update() reads the future after writing this: one of them sees the other.
            if (settled) {
                asked.complete(status);
            }
        }
        return asked;
    }
}
