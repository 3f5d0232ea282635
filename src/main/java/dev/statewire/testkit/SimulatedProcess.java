package dev.statewire.testkit;

import dev.statewire.transport.Loop;

/** The simulation's loop as one server has it: after a crash, nothing more of that server runs. */
final class SimulatedProcess implements Loop {
    private final Loop loop;
    private final long delayNs;
    private boolean dead;

    /** @param delayNs how long each task takes to come up, as on a disk */
    SimulatedProcess(Loop loop, long delayNs) {
        this.delayNs = delayNs;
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
        schedule(delayNs, task);
    }

    @Override
    public Timer schedule(long afterNs, Runnable task) {
        return loop.schedule(afterNs, () -> {
            if (!dead) {
                task.run();
            }
        });
    }
}
