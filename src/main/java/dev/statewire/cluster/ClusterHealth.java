package dev.statewire.cluster;

import io.smallrye.health.api.Wellness;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.util.Optional;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Readiness;

/** A node is ready once it has joined. An outage of Redis shows, but does not take {@code GET /} out of service. */
@Singleton
final class ClusterHealth {
    @Produces
    @Singleton
    @Readiness
    HealthCheck joined(Cluster cluster) {
        return () -> HealthCheckResponse.named("cluster")
                .status(!cluster.isClustered()
                        || cluster.heartbeat().filter(Heartbeat::hasJoined).isPresent())
                .withData(
                        "nodes",
                        cluster.heartbeat().map(beat -> beat.nodes().size()).orElse(1))
                .build();
    }

    @Produces
    @Singleton
    @Wellness
    HealthCheck redis(Cluster cluster) {
        return () -> {
            Optional<String> problem = cluster.heartbeat().flatMap(Heartbeat::problem);
            return HealthCheckResponse.named("redis")
                    .status(problem.isEmpty())
                    .withData("state", problem.orElse(cluster.isClustered() ? "connected" : "not used"))
                    .build();
        };
    }
}
