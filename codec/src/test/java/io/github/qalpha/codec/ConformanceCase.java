package io.github.qalpha.codec;

import org.apache.lucene.codecs.Codec;
import org.apache.lucene.tests.index.BaseKnnVectorsFormatTestCase;
import org.apache.lucene.tests.util.TestUtil;

/** Lucene's own tests of a vectors format, none of them overridden. */
public abstract class ConformanceCase extends BaseKnnVectorsFormatTestCase {
  private final String options;

  ConformanceCase(String options) {
    this.options = options;
  }

  @Override
  protected Codec getCodec() {
    return TestUtil.alwaysKnnVectorsFormat(QalphaVectorsFormat.of(options));
  }

  /** Asks whether this is one of the scalar-quantized formats whose raw files may be emptied. */
  @Override
  protected boolean supportsFloatVectorFallback() {
    return false;
  }

  /** The base class waives this for the sake of graphs; training is repeatable. */
  @Override
  protected boolean mergeIsStable() {
    return true;
  }
}
