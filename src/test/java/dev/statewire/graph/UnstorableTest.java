package dev.statewire.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.internal.Json;
import jakarta.inject.Singleton;
import java.io.Closeable;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.reflect.Proxy;
import java.net.Socket;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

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

    /** Throws when it is written, read or hashed, as a class does that lacks a library, or is not yet finished. */
    static final class Faulty implements Serializable {
        static String failsIn = "";
        static Supplier<Error> error;

        transient int hidden;

        private static void step(String name) {
            if (failsIn.equals(name)) {
                throw error.get();
            }
        }

        private void writeObject(ObjectOutputStream out) throws IOException {
            step("write");
            out.writeInt(hidden);
        }

        private void readObject(ObjectInputStream in) throws IOException {
            step("read");
            hidden = in.readInt();
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Faulty;
        }

        @Override
        public int hashCode() {
            step("hash");
            return 0;
        }
    }

    private List<Object> copyThatFails(String step, Error error) {
        List<Object> items = List.of("before", new HashSet<>(Set.of(new Faulty())), "after");
        Faulty.failsIn = step;
        Faulty.error = () -> error;
        try {
            return copy(items);
        } finally {
            Faulty.failsIn = "";
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"write", "read", "hash"})
    void anErrorInOneValuesCodeTakesNothingWithIt(String step) {
        for (Error error : List.of(new NoClassDefFoundError("the cause"), new AssertionError("the cause"))) {
            reports.clear();

            assertThat(copyThatFails(step, error)).startsWith("before").endsWith("after");
            assertThat(reports).singleElement().asString().contains("the cause");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"write", "read", "hash"})
    void aFullHeapIsNotTakenForABadValue(String step) {
        assertThatThrownBy(() -> copyThatFails(step, new OutOfMemoryError())).isInstanceOf(OutOfMemoryError.class);
    }
}
