package dev.statewire.room;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.Handshake;
import dev.statewire.store.RoomStore;
import dev.statewire.transport.Link;
import java.lang.System.Logger.Level;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Takes a client who has passed every check to its room, on this server or another. Used on the link's loop. */
@SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled.
final class Usher {
    private static final int NAME_BYTES = 9;

    /** While an owner cannot be reached, the client is held and not sent away to back off. */
    private static final long RETRY_NS = 150_000_000;

    private final Desk desk;
    private final Reception reception;
    private final Served<?, ?> served;
    private final Address asked;
    private final Applicant applicant;
    private final Link link;
    private final Handshake.@Nullable Resume resume;
    private final boolean create;

    /** What to send to another server; null for a link that cannot be passed on. */
    private final byte @Nullable [] hello;

    Usher(
            Desk desk,
            Reception reception,
            Served<?, ?> served,
            Address asked,
            Applicant applicant,
            byte @Nullable [] hello) {
        this.desk = desk;
        this.reception = reception;
        this.served = served;
        this.asked = asked;
        this.applicant = applicant;
        this.link = applicant.link();
        this.hello = link.losesPayloads() ? null : hello;
        Handshake.Hello said = applicant.hello();
        this.resume = said == null ? null : said.resume();
        this.create = resume == null
                && served.type().createOnJoin()
                && (said == null || !Objects.equals(said.create(), false));
    }

    void go() {
        if (!reception.isOver()) {
            find().whenCompleteAsync(this::arrived, link.loop());
        }
    }

    private CompletableFuture<Keeper.Found> find() {
        if (asked.room() != null) {
            return desk.keeper().find(served, asked, create, hello == null);
        } else if (resume != null) {
            return completedFuture(Keeper.Found.NOWHERE);
        }
        String name = create ? desk.shared().randomText(NAME_BYTES) : null;
        String id = applicant.profile().id();
        return desk.keeper()
                .storeOf(served)
                .match(new RoomStore.Seeker(asked.endpoint(), id, served.type().seats(), name, hello == null))
                .thenCompose(room -> room.isEmpty()
                        ? failedFuture(noRoom())
                        : desk.keeper().find(served, room.get(), false, hello == null));
    }

    private Denied noRoom() {
        return new Denied(Code.NO_ROOM, "there is no room " + Text.quoted(asked.toString()));
    }

    private void arrived(Keeper.@Nullable Found found, @Nullable Throwable failure) {
        if (found == null) {
            reception.refuse(reasonOf(Objects.requireNonNull(failure)));
        } else if (found.host() != null) {
            enter(found.host());
        } else if (found.elsewhere() != null) {
            passOn(found.elsewhere());
        } else if (resume != null) {
            reception.refuse(desk.directory().farewell(resume.secret()));
        } else if (create || asked.room() == null) {
            retry(); // The room ended on the way, or its checkpoint was set aside.
        } else {
            reception.refuse(noRoom().reason());
        }
    }

    private static Reason reasonOf(Throwable failure) {
        return Causes.find(failure, Denied.class).map(Denied::reason).orElseGet(() -> {
            RoomLog.LOG.log(Level.DEBUG, () -> "The store failed: " + Causes.describe(failure));
            return Code.UNAVAILABLE.because("the server cannot reach its store of rooms just now");
        });
    }

    private void enter(RoomHost<?, ?> host) {
        String id = applicant.profile().id();
        try {
            if (resume != null) {
                reception.handOver(host, () -> host.seats.resume(applicant, resume));
            } else if (!desk.directory().reserve(host, id)) {
                go();
            } else if (!reception.handOver(host, () -> host.seats.join(applicant))) {
                host.loop.execute(() -> host.release(id));
            }
        } catch (Denied full) {
            if (asked.room() == null) {
                go();
            } else {
                reception.refuse(full.reason());
            }
        }
    }

    private void passOn(RoomStore.Elsewhere owner) {
        byte[] first = hello;
        if (first == null) {
            reception.refuse(Code.UNAVAILABLE.because("the room is on another server; fetch a new token"));
            return;
        }
        owner.dialer()
                .dial(link.loop(), asked, null, desk.linkLimits())
                .whenCompleteAsync(
                        (there, failure) -> {
                            if (there == null) {
                                retry();
                            } else if (reception.finish()) {
                                desk.keeper().relays.open(owner.node(), link, there, first);
                            } else {
                                there.close();
                            }
                        },
                        link.loop());
    }

    private void retry() {
        link.loop().schedule(RETRY_NS, this::go);
    }
}
