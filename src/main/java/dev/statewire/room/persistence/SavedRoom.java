package dev.statewire.room.persistence;

import dev.statewire.graph.Graph;
import java.io.IOException;
import java.util.List;

/**
 * A room as its store has it: a checkpoint, with the commits that follow folded in.
 *
 * @param graph the roots that the body refers to, in place of its own graph
 */
public record SavedRoom(CheckpointBody body, Graph graph) {
    /** It loads no class of the application's, and may run on any thread. */
    public static SavedRoom read(int format, byte[] checkpoint, List<byte[]> commits) throws IOException {
        CheckpointBody body = CheckpointBody.read(format, checkpoint);
        if (commits.isEmpty()) {
            return new SavedRoom(body, Graph.read(body.room().graph()));
        }
        CommitFold fold = new CommitFold(body);
        for (byte[] commit : commits) {
            fold.apply(Cbor.POSITIONAL.read(commit, CommitBody.class));
        }
        return fold.result();
    }
}
