package dev.statewire.upgrade;

import dev.statewire.ServerProcess;
import java.io.IOException;
import java.util.Map;

/** The process that hosts the room. Closing it is kill -9. */
sealed interface Server extends AutoCloseable {
    /** Waits until it listens. */
    int port() throws IOException;

    void terminate() throws InterruptedException;

    String output() throws IOException;

    @Override
    void close() throws IOException;

    /** The packaged application. */
    record Stock(ServerProcess process) implements Server {
        @Override
        public int port() throws IOException {
            return process.port();
        }

        @Override
        public void terminate() throws InterruptedException {
            process.terminate();
        }

        @Override
        public String output() throws IOException {
            return process.output();
        }

        @Override
        public void close() throws IOException {
            process.close();
        }
    }

    /** The user's program in src/test/upgrade. */
    record Program(Child process) implements Server {
        @Override
        public int port() {
            return process.ask("port", Map.of()).asInt();
        }

        @Override
        public void terminate() throws InterruptedException {
            process.terminate();
        }

        @Override
        public String output() {
            return process.output();
        }

        @Override
        public void close() throws IOException {
            process.close();
        }
    }
}
