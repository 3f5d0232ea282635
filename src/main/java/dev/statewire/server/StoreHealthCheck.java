package dev.statewire.server;

import dev.statewire.room.RoomServer;
import io.smallrye.health.api.Wellness;
import jakarta.inject.Singleton;
import java.util.Optional;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;

/** A store that cannot write shows, but does not take {@code GET /} out of service. */
@Singleton
@Wellness
record StoreHealthCheck(RoomServer server) implements HealthCheck {
    @Override
    public HealthCheckResponse call() {
        Optional<String> problem = server.storeProblem();
        return HealthCheckResponse.named("store")
                .status(problem.isEmpty())
                .withData("state", problem.orElse("no write is held up"))
                .build();
    }
}
