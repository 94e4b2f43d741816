package io.github.qalpha.codec;

import java.io.IOException;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FilterDirectory;
import org.apache.lucene.store.FilterIndexInput;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.store.ReadAdvice;

/** Tells under which advice {@link MMapDirectory#ADVISE_BY_CONTEXT} would read raw vectors. */
final class AdviceRecorder extends FilterDirectory {
  private final Set<ReadAdvice> seen = new TreeSet<>();

  AdviceRecorder(Directory directory) {
    super(directory);
  }

  Set<ReadAdvice> adviceDuring(LuceneTrial.Step step) throws IOException {
    seen.clear();
    step.run();
    return seen;
  }

  @Override
  public IndexInput openInput(String name, IOContext context) throws IOException {
    IndexInput input = super.openInput(name, context);
    return name.endsWith(".vec") ? new Mapping(input, new AtomicReference<>(context)) : input;
  }

  /** Slices and clones share the advice of the file that was opened. */
  private final class Mapping extends FilterIndexInput {
    private final AtomicReference<IOContext> context;

    Mapping(IndexInput input, AtomicReference<IOContext> context) {
      super(input.toString(), input);
      this.context = context;
    }

    @Override
    public void readBytes(byte[] into, int offset, int length) throws IOException {
      seen.add(MMapDirectory.ADVISE_BY_CONTEXT.apply("vec", context.get()).orElseThrow());
      in.readBytes(into, offset, length);
    }

    @Override
    public void updateIOContext(IOContext other) {
      context.set(other);
    }

    @Override
    public IndexInput slice(String description, long offset, long length) throws IOException {
      return new Mapping(in.slice(description, offset, length), context);
    }

    @Override
    public IndexInput clone() {
      return new Mapping(in.clone(), context);
    }
  }
}
