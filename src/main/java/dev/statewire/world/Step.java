package dev.statewire.world;

/** What one input does to the world. The server and a predicting client run the same. */
@FunctionalInterface
public interface Step<M> {
    void apply(World world, Entity self, M input);
}
