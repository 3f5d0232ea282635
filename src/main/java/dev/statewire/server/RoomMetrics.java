package dev.statewire.server;

import dev.statewire.room.Counters;
import dev.statewire.room.RoomServer;
import dev.statewire.room.quota.Quota;
import dev.statewire.session.Drop;
import dev.statewire.session.Reason;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;

/** Shows the rooms' counters to Micrometer. Labels are endpoints and fixed words, never what a client chose. */
@Singleton
final class RoomMetrics {
    void register(@Observes StartupEvent event, MeterRegistry metrics, RoomServer server) {
        Gauge.builder("statewire.connections", server::connections).register(metrics);
        Gauge.builder("statewire.rooms", () -> server.rooms().size()).register(metrics);
        Gauge.builder("statewire.buffered.bytes", server::bufferedBytes).register(metrics);
        Gauge.builder("statewire.room.memory.bytes", server::roomMemoryBytes).register(metrics);
        for (Quota quota : Quota.values()) {
            FunctionCounter.builder("statewire.refusals", server.quotas().refusals(), refusals -> refusals.count(quota))
                    .tag("limit", quota.setting())
                    .register(metrics);
        }
        Gauge.builder("statewire.store.stuck.writes", server::stuckWrites).register(metrics);
        server.endpoints()
                .forEach(
                        endpoint -> register(metrics, server.counters(endpoint), Tags.of("endpoint", endpoint.name())));
    }

    private static void register(MeterRegistry metrics, Counters counters, Tags tags) {
        Gauge.builder("statewire.sessions", counters::sessions).tags(tags).register(metrics);
        count(metrics, "statewire.joins", tags, counters, Counters::joins);
        count(metrics, "statewire.resumes", tags, counters, Counters::resumes);
        count(metrics, "statewire.messages", tags.and("direction", "in"), counters, Counters::messagesIn);
        count(metrics, "statewire.messages", tags.and("direction", "out"), counters, Counters::messagesOut);
        count(metrics, "statewire.bytes", tags.and("direction", "in"), counters, Counters::bytesIn);
        count(metrics, "statewire.bytes", tags.and("direction", "out"), counters, Counters::bytesOut);
        count(metrics, "statewire.checkpoints", tags.and("outcome", "saved"), counters, Counters::checkpoints);
        count(metrics, "statewire.checkpoints", tags.and("outcome", "failed"), counters, Counters::failedCheckpoints);
        count(metrics, "statewire.checkpoints", tags.and("outcome", "restored"), counters, Counters::restores);
        count(metrics, "statewire.checkpoints", tags.and("outcome", "set_aside"), counters, Counters::setAside);
        count(metrics, "statewire.effects", tags.and("outcome", "done"), counters, Counters::effectsDone);
        count(metrics, "statewire.effects", tags.and("outcome", "retried"), counters, Counters::effectsRetried);
        count(metrics, "statewire.effects", tags.and("outcome", "given_up"), counters, Counters::effectsGivenUp);
        count(metrics, "statewire.data.problems", tags, counters, Counters::dataProblems);
        for (Drop reason : Drop.values()) {
            count(metrics, "statewire.drops", tags.and("reason", label(reason)), counters, all -> all.drops(reason));
        }
        for (Reason.Code reason : Reason.Code.values()) {
            count(metrics, "statewire.leaves", tags.and("reason", label(reason)), counters, all -> all.ends(reason));
        }
        time(metrics, "statewire.tick", tags, counters, Counters::ticks, Counters::tickTime);
        time(metrics, "statewire.commit", tags, counters, Counters::commits, Counters::commitTime);
    }

    private static void time(
            MeterRegistry metrics,
            String name,
            Tags tags,
            Counters counters,
            ToLongFunction<Counters> count,
            Function<Counters, Duration> total) {
        FunctionTimer.builder(name, counters, count, all -> total.apply(all).toNanos(), TimeUnit.NANOSECONDS)
                .tags(tags)
                .register(metrics);
    }

    private static void count(
            MeterRegistry metrics, String name, Tags tags, Counters counters, ToDoubleFunction<Counters> value) {
        FunctionCounter.builder(name, counters, value).tags(tags).register(metrics);
    }

    private static String label(Enum<?> reason) {
        return reason.name().toLowerCase(Locale.ROOT);
    }
}
