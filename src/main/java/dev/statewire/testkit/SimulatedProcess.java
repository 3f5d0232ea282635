package dev.statewire.testkit;

import dev.statewire.transport.Loop;

/** The simulation's loop as one server has it: after a crash, nothing more of that server runs. */
final class SimulatedProcess implements Loop {
    private final Loop loop;
    private boolean dead;

    SimulatedProcess(Loop loop) {
        this.loop = loop;
    }

    void kill() {
        dead = true;
    }

    @Override
    public long nowNs() {
        return loop.nowNs();
    }

    @Override
    public boolean isCurrent() {
        return true;
    }

    @Override
    public void execute(Runnable task) {
        schedule(0, task);
    }

    @Override
    public Timer schedule(long delayNs, Runnable task) {
        return loop.schedule(delayNs, () -> {
            if (!dead) {
                task.run();
            }
        });
    }
}
