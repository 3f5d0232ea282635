package dev.statewire.room.placement;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.MessageType;
import dev.statewire.internal.Json;
import dev.statewire.internal.Text;
import dev.statewire.room.SendTo;
import dev.statewire.room.call.CallSender;
import dev.statewire.room.call.Envelope;
import dev.statewire.room.call.Reply;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.session.Call.Outcome;
import dev.statewire.session.Refusal;
import dev.statewire.store.RoomStore;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Which rooms run, on any server, and which of them a player is in. It takes a message to each of those. Safe for any thread. */
public record RoomDirectory(
        Placement placement,
        Whereabouts whereabouts,
        RoomStore store,
        Map<String, RoomDefinition> definitions,
        CallRouter router)
        implements CallSender {
    /** With the seats that are taken in each. */
    public CompletableFuture<Map<Address, Integer>> rooms() {
        return placement
                .restored()
                .thenCompose(restored -> router.ask(store::running))
                .thenApply(elsewhere -> {
                    Map<Address, Integer> all = new HashMap<>(elsewhere);
                    placement
                            .rooms()
                            .forEach(room -> all.put(
                                    room.handle().address(), room.handle().members()));
                    return all;
                });
    }

    private CompletableFuture<Set<Address>> roomsOf(String identity) {
        return placement
                .restored()
                .thenCompose(restored -> router.ask(() -> store.roomsOf(identity)))
                .thenApply(stored -> {
                    Set<Address> all = new LinkedHashSet<>(stored);
                    all.addAll(whereabouts.of(identity));
                    return all;
                });
    }

    /** A call with no room is a {@link SendTo}, for each of the player's rooms whose endpoint has its message. */
    @Override
    public CompletableFuture<Reply> send(Envelope call) {
        if (call.room() != null) {
            return router.send(call);
        }
        try {
            SendTo order = (SendTo) Envelope.decode(call.body(), SendTo.class);
            Map<String, SendTo> byEndpoint = byEndpoint(order);
            return roomsOf(order.player())
                    .thenCompose(rooms -> sum(rooms.stream()
                            .filter(room -> byEndpoint.containsKey(room.mainEndpoint()))
                            .map(room -> router.send(Envelope.of(
                                    room,
                                    call.key() + "\n" + order.player(),
                                    call.lasting(),
                                    byEndpoint.get(room.mainEndpoint()),
                                    null)))
                            .toList()));
        } catch (Refusal unfit) {
            return completedFuture(Reply.rejected(String.valueOf(unfit.getMessage())));
        }
    }

    /** The message as each endpoint that has one of its name would send it. Throws a {@link Refusal} if none can. */
    private Map<String, SendTo> byEndpoint(SendTo order) {
        Map<String, SendTo> orders = new HashMap<>();
        Refusal problem = new Refusal("no endpoint sends a message " + Text.quoted(order.type()));
        for (RoomDefinition definition : definitions.values()) {
            for (MessageType type : definition.endpoint().down().all()) {
                boolean named = type.name().equals(order.type())
                        || type.javaType().getSimpleName().equals(order.type());
                try {
                    if (named && type.answer() == null && !definition.endpoint().isRaw()) {
                        JsonNode message = Json.mapper()
                                .valueToTree(Envelope.decode(String.valueOf(order.message()), type.javaType()));
                        orders.put(definition.endpoint().name(), new SendTo(order.player(), type.name(), message));
                    }
                } catch (Refusal unfit) {
                    problem = unfit;
                }
            }
        }
        if (orders.isEmpty()) {
            throw problem;
        }
        return orders;
    }

    private static CompletableFuture<Reply> sum(List<CompletableFuture<Reply>> replies) {
        return CompletableFuture.allOf(replies.toArray(CompletableFuture<?>[]::new))
                .thenApply(done -> {
                    List<Reply> all =
                            replies.stream().map(CompletableFuture::join).toList();
                    int members = all.stream()
                            .filter(reply -> reply.outcome() == Outcome.ANSWERED)
                            .mapToInt(reply -> Integer.parseInt(reply.text()))
                            .sum();
                    return all.stream()
                            .filter(reply -> members == 0 && reply.outcome() == Outcome.REJECTED)
                            .findFirst()
                            .orElse(new Reply(Outcome.ANSWERED, String.valueOf(members)));
                });
    }
}
