package dev.statewire.room.persistence;

import dev.statewire.graph.Graph;
import java.io.IOException;
import java.util.List;
import java.util.function.LongConsumer;

/**
 * A room as its store has it: a checkpoint, with the commits that follow folded in.
 *
 * @param graph the roots that the body refers to, in place of its own graph
 */
public record SavedRoom(CheckpointBody body, Graph graph) {
    /** Format 1 is read as one tree of JSON, which is then copied. */
    private static final int FORMAT_1_BYTES_PER_TOKEN = 64;

    /**
     * It loads no class of the application's, and may run on any thread.
     *
     * @param meter as for {@link Graph#read(byte[], LongConsumer)}
     */
    public static SavedRoom read(int format, byte[] checkpoint, List<byte[]> commits, LongConsumer meter)
            throws IOException {
        long treeBytes = format == 1 ? FORMAT_1_BYTES_PER_TOKEN * Cbor.NAMED.countTokens(checkpoint) : 0;
        meter.accept(treeBytes);
        CheckpointBody body = CheckpointBody.read(format, checkpoint);
        meter.accept(-treeBytes);
        if (commits.isEmpty()) {
            return new SavedRoom(body, Graph.read(body.room().graph(), meter));
        }
        CommitFold fold = new CommitFold(body, meter);
        for (byte[] commit : commits) {
            fold.apply(Cbor.POSITIONAL.read(commit, CommitBody.class));
        }
        return fold.result();
    }
}
