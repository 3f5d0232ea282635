package dev.statewire.client.session;

import dev.statewire.client.connection.EventQueue;
import dev.statewire.client.connection.Listeners;
import dev.statewire.client.connection.MessageEvents;
import dev.statewire.endpoint.MessageType;
import dev.statewire.session.Reason;
import dev.statewire.session.Refusal;
import dev.statewire.session.Status;
import dev.statewire.session.Undelivered;
import dev.statewire.session.internal.FrameReader;
import dev.statewire.session.internal.Handshake.Welcome;
import dev.statewire.session.internal.Malformed;
import dev.statewire.session.internal.MessageId;
import dev.statewire.session.internal.Outgoing;
import dev.statewire.session.internal.Session;
import dev.statewire.session.internal.SessionListener;
import dev.statewire.transport.Loop;
import java.lang.System.Logger.Level;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Turns what a session reports into a client's events. */
public final class SessionEvents<U, D> implements SessionListener {
    public final Map<Class<?>, Function<Object, @Nullable Object>> answerers = new ConcurrentHashMap<>();
    public final Listeners<Undelivered<U>> undelivered = new Listeners<>();
    public final Listeners<Reason> sessionLost = new Listeners<>();
    public final Listeners<Long> rewound = new Listeners<>();
    public final Listeners<Object> resumed = new Listeners<>();
    public final Listeners<Object> drained = new Listeners<>();
    private final ClientSession<U, D> owner;
    private final Loop loop;
    private final EventQueue events;
    private final MessageEvents<D> messages;

    SessionEvents(ClientSession<U, D> owner, Loop loop, EventQueue events, MessageEvents<D> messages) {
        this.owner = owner;
        this.loop = loop;
        this.events = events;
        this.messages = messages;
    }

    void resumed(Welcome welcome) {
        events.add(() -> resumed.tell(this));
        if (welcome.rewind() != null) {
            events.add(() -> rewound.tell(Objects.requireNonNullElse(welcome.rewindTick(), 0L)));
        }
    }

    @Override
    public void onMessage(MessageType type, Object message, long request, int bytes) {
        @SuppressWarnings("unchecked") // It was decoded as one of the endpoint's types.
        D typed = (D) message;
        if (request == MessageId.NONE) {
            messages.deliver(typed, bytes);
        } else {
            Consumer<Consumer<Session>> replier = owner.replier();
            events.add(() -> answer(type, message, request, replier), bytes);
        }
    }

    private void answer(MessageType type, Object message, long request, Consumer<Consumer<Session>> replier) {
        Function<Object, @Nullable Object> handler = answerers.get(type.javaType());
        try {
            if (handler == null) {
                throw new Refusal("the client does not answer " + type.name());
            }
            Object answer = handler.apply(message);
            replier.accept(session -> session.answer(request, answer, type));
        } catch (Refusal refusal) {
            replier.accept(session -> session.reject(request, String.valueOf(refusal.getMessage())));
        } catch (RuntimeException | Error failure) {
            EventQueue.LOG.log(Level.ERROR, "The handler of " + type.name() + " failed", failure);
            replier.accept(session -> session.reject(request, "the handler failed"));
        }
    }

    @Override
    public void onUnreadable(String type, FrameReader frame, String problem) {
        messages.reportUndecodable(type, frame.body(), problem);
    }

    @Override
    public void onFrame(FrameReader frame) throws Malformed {
        owner.control(frame);
    }

    @Override
    @SuppressWarnings("unchecked") // It was a U when it was encoded.
    public void onUndelivered(Outgoing message, Status status, String problem) {
        if (!undelivered.isEmpty()) {
            events.add(() -> undelivered.tell(new Undelivered<>((U) owner.messages.recover(message), status, problem)));
        }
    }

    @Override
    public void onOverflow() {
        execute(owner.overflowHandler());
    }

    @Override
    public void onDrain() {
        events.add(() -> drained.tell(this));
    }

    @Override
    public void onFlushNeeded() {
        owner.flushSoon();
    }

    @Override
    public void execute(Runnable callback) {
        loop.execute(callback);
    }
}
