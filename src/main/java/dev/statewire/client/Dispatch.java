package dev.statewire.client;

import dev.statewire.endpoint.MessageType;
import dev.statewire.session.Refusal;
import dev.statewire.session.Status;
import dev.statewire.session.Undelivered;
import dev.statewire.session.internal.FrameReader;
import dev.statewire.session.internal.Malformed;
import dev.statewire.session.internal.MessageId;
import dev.statewire.session.internal.Outgoing;
import dev.statewire.session.internal.Session;
import dev.statewire.session.internal.SessionListener;
import java.lang.System.Logger.Level;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Turns what a session reports into a client's events. */
final class Dispatch<U, D> implements SessionListener {
    private final Client<U, D> client;
    private final Membership<U, D> membership;

    Dispatch(Client<U, D> client, Membership<U, D> membership) {
        this.client = client;
        this.membership = membership;
    }

    @Override
    public void onMessage(MessageType type, Object message, long request, int bytes) {
        @SuppressWarnings("unchecked") // It was decoded as one of the endpoint's types.
        D typed = (D) message;
        if (request == MessageId.NONE) {
            client.events.add(() -> client.messages.tell(typed), bytes);
        } else {
            Consumer<Consumer<Session>> replier = membership.replier();
            client.events.add(() -> answer(type, message, request, replier), bytes);
        }
    }

    private void answer(MessageType type, Object message, long request, Consumer<Consumer<Session>> replier) {
        Function<Object, @Nullable Object> handler = client.answerers.get(type.javaType());
        try {
            if (handler == null) {
                throw new Refusal("the client does not answer " + type.name());
            }
            Object answer = handler.apply(message);
            replier.accept(session -> session.answer(request, answer, type));
        } catch (Refusal refusal) {
            replier.accept(session -> session.reject(request, String.valueOf(refusal.getMessage())));
        } catch (RuntimeException | Error failure) {
            Events.LOG.log(Level.ERROR, "The handler of " + type.name() + " failed", failure);
            replier.accept(session -> session.reject(request, "the handler failed"));
        }
    }

    @Override
    public void onUnreadable(String type, FrameReader frame, String problem) {
        client.reportUndecodable(type, frame.body(), problem);
    }

    @Override
    public void onFrame(FrameReader frame) throws Malformed {
        membership.control(frame);
    }

    @Override
    @SuppressWarnings("unchecked") // It was a U when it was encoded.
    public void onUndelivered(Outgoing message, Status status, String problem) {
        if (!client.undelivered.isEmpty()) {
            client.events.add(() -> client.undelivered.tell(
                    new Undelivered<>((U) membership.messages.recover(message), status, problem)));
        }
    }

    @Override
    public void onOverflow() {
        execute(membership.overflowHandler());
    }

    @Override
    public void onDrain() {
        client.events.add(() -> client.drained.tell(client));
    }

    @Override
    public void onFlushNeeded() {
        membership.flushSoon();
    }

    @Override
    public void execute(Runnable callback) {
        client.loop.execute(callback);
    }
}
