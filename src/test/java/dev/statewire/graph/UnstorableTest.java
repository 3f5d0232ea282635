package dev.statewire.graph;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.internal.Json;
import jakarta.inject.Singleton;
import java.io.Closeable;
import java.lang.reflect.Proxy;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What is no data is left out, and takes nothing with it. */
class UnstorableTest extends RoundTrips {
    @Singleton
    static final class Mailer {}

    static final class Uplink implements Closeable {
        Socket socket;

        @Override
        public void close() {}
    }

    static final class Worker extends Thread {}

    static Stream<Object> services() {
        return Stream.of(
                new Mailer(),
                new Uplink(),
                new Worker(),
                Json.mapper(),
                new CompletableFuture<>(),
                Proxy.newProxyInstance(null, new Class<?>[] {Runnable.class}, (proxy, method, arguments) -> null));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("services")
    void aServiceIsLeftOutAndNamed(Object service) {
        assertThat(copy(new ArrayList<>(List.of("before", service, "after")))).containsExactly("before", "after");
        assertThat(reports)
                .singleElement()
                .asString()
                .contains(service.getClass().getName(), "transient");
    }
}
