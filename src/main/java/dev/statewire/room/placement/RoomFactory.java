package dev.statewire.room.placement;

import dev.statewire.endpoint.RoomCode;
import dev.statewire.room.call.CallSender;
import dev.statewire.room.connection.Connections;
import dev.statewire.room.connection.EndedSessions;
import dev.statewire.room.connection.Joins;
import dev.statewire.room.connection.Relinks;
import dev.statewire.room.persistence.RoomPersistence;
import dev.statewire.room.quota.Ledger;
import dev.statewire.room.quota.Quotas;
import dev.statewire.room.quota.RoomMemory;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.room.runtime.RoomRuntime;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Loop;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/**
 * Puts a room together from its runtime, its persistence and its connections.
 *
 * @param loops gives the thread for each new room
 * @param workers runs offloaded work
 * @param budget for what all sessions hold
 * @param checksData whether rooms try their data on a restart as they run
 */
public record RoomFactory(
        Supplier<Loop> loops,
        InstantSource clock,
        Executor workers,
        CallSender calls,
        RandomGenerator random,
        ByteBudget budget,
        Quotas quotas,
        EndedSessions ended,
        Whereabouts whereabouts,
        StoreHealth health,
        Misfits misfits,
        Duration checkpointInterval,
        boolean checksData) {
    HostedRoom create(RoomDefinition definition, RoomLease lease, Map<String, Long> charges) {
        Ledger ledger = new Ledger(quotas, lease.store().saves() ? charges : null);
        RoomRuntime room = new RoomRuntime(
                definition, lease.lease().address(), ledger, loops.get(), clock, workers, calls, random);
        StoreWriter writer = new StoreWriter(lease, room.loop(), health, definition.metrics());
        RoomPersistence persistence = new RoomPersistence(room, lease.epoch(), writer, checkpointInterval, checksData);
        RoomSupervisor supervisor = new RoomSupervisor(
                room,
                persistence.committer(),
                lease,
                writer,
                new ChargeWriter(ledger, lease, room.gate(), room.loop()),
                new SeatReporter(lease, whereabouts));
        room.reportTo(persistence, supervisor);
        Connections connections = new Connections(room, lease.epoch(), budget, ended, random);
        Joins joins = new Joins(
                definition,
                RoomCode.of(room.name()).isPresent(),
                room.loop(),
                room.handlers(),
                room.members(),
                room.reservations(),
                room.seating(),
                room.idle(),
                room.bans(),
                ledger,
                connections,
                new Relinks(connections, definition.metrics()),
                ended);
        return new HostedRoom(room, connections, joins, persistence, supervisor);
    }

    /** Whether there is room for one that has just been restored, with what its sessions hold. */
    boolean keeps(RoomRuntime room) {
        long bufferedBytes = room.members().all().stream()
                .mapToLong(seat -> seat.member().bufferedBytes())
                .sum();
        return quotas.memory().keeps(room.ledger().bytes())
                && (bufferedBytes <= RoomMemory.LIGHT_BYTES || budget.allows(0));
    }
}
