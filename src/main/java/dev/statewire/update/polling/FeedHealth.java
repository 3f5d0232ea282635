package dev.statewire.update.polling;

import jakarta.inject.Singleton;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Liveness;

/** Down only if polling has died, which a restart cures. A feed outage shows in the data alone. */
@Liveness
@Singleton
final class FeedHealth implements HealthCheck {
    private final FeedService service;
    private final PollLog polls;

    FeedHealth(FeedService service, PollLog polls) {
        this.service = service;
        this.polls = polls;
    }

    @Override
    public HealthCheckResponse call() {
        FeedStatus status = polls.status();
        return HealthCheckResponse.named("feed")
                .status(!service.hasDied())
                .withData("enabled", status.enabled())
                .withData("consecutive_failures", status.consecutiveFailures())
                .withData("saved", status.saveError() == null)
                .build();
    }
}
