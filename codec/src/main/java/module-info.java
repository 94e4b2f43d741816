/** A Lucene vectors format that searches quantized sparse codes. */
module io.github.qalpha.codec {
  requires transitive io.github.qalpha.core;
  requires transitive org.apache.lucene.core;
  requires static org.jspecify;

  exports io.github.qalpha.codec;

  provides org.apache.lucene.codecs.KnnVectorsFormat with
      io.github.qalpha.codec.QalphaVectorsFormat;
}
