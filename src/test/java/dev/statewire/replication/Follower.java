package dev.statewire.replication;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.endpoint.Channel;
import dev.statewire.session.internal.FrameReader;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.session.internal.Malformed;
import java.util.List;

/** One viewer of a world, whose clock and whose client are the test's. */
final class Follower {
    final FrameLink link = new FrameLink();
    final Viewer viewer;
    long nowNs;
    long input;
    long arrived;

    /** What the latest {@link #write} asked for. */
    long deadlineNs;

    Follower(Published source, boolean lossy) {
        this(source, lossy, new SentVersions(), 0);
    }

    Follower(Published source, boolean lossy, SentVersions sent, long claimed) {
        link.lossy = lossy;
        viewer = new Viewer(source.publisher, Published.ANN, sent, link, new ChunkedWriter(Channel.ORDERED), claimed);
    }

    /** Whether the viewer took the frame. */
    boolean say(String line) {
        try {
            FrameReader frame = new FrameReader(line.getBytes(UTF_8));
            frame.next();
            return viewer.read(frame);
        } catch (Malformed e) {
            throw new AssertionError(e);
        }
    }

    /** The lines of the frames that are due. */
    List<String> write() {
        FrameWriter out = FrameWriter.ofThread();
        int from = link.frames.size();
        out.discard();
        deadlineNs = viewer.write(out, input, arrived, nowNs);
        return written(out, from);
    }

    List<String> writeLast(LastState last) {
        FrameWriter out = FrameWriter.ofThread();
        int from = link.frames.size();
        out.discard();
        viewer.writeLast(last, link, out, input, arrived);
        return written(out, from);
    }

    private List<String> written(FrameWriter out, int from) {
        out.emit(link);
        return link.frames.stream().skip(from).map(FrameLink.Frame::line).toList();
    }
}
