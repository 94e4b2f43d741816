package io.github.qalpha.codec.write;

import java.io.Closeable;
import java.io.IOException;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.store.ByteBuffersDataOutput;
import org.apache.lucene.store.ByteBuffersIndexInput;
import org.apache.lucene.store.ByteBuffersIndexOutput;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/** Bytes that are written once and then read, on the heap if they are few and else in a file. */
final class Spill implements Closeable {

  private final SegmentWriteState state;
  private final @Nullable ByteBuffersDataOutput onHeap;
  private final IndexOutput out;
  private @Nullable IndexInput in;

  Spill(SegmentWriteState state, boolean few) throws IOException {
    this.state = state;
    this.onHeap = few ? new ByteBuffersDataOutput() : null;
    this.out =
        onHeap == null
            ? state.directory.createTempOutput(state.segmentInfo.name, "qalpha", state.context)
            : new ByteBuffersIndexOutput(onHeap, "spill", "spill");
  }

  IndexOutput output() {
    return out;
  }

  /** Ends the writing, and returns the one input, at its start. */
  IndexInput input() throws IOException {
    if (in == null) {
      CodecUtil.writeFooter(out);
      out.close();
      in =
          onHeap == null
              ? state.directory.openInput(out.getName(), IOContext.DEFAULT)
              : new ByteBuffersIndexInput(onHeap.toDataInput(), "spill");
      CodecUtil.checksumEntireFile(in);
    }
    in.seek(0);
    return in;
  }

  @Override
  public void close() throws IOException {
    if (onHeap == null) {
      IOUtils.close(in == null ? out : in, () -> state.directory.deleteFile(out.getName()));
    }
  }
}
