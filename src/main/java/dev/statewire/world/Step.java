package dev.statewire.world;

/** What one input does to the world. The server and a predicting client run the same. */
@FunctionalInterface
public interface Step<M> {
    /**
     * Applies an input of the member whose entity is {@code self}. A client runs it again at each replay, so it should
     * change only the world. A {@code Refusal} ends it, but does not undo what it has changed.
     */
    void apply(World world, Entity self, M input);
}
