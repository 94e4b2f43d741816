/** A Lucene vectors format that searches quantized sparse codes. */
@SuppressWarnings("module") // The plugin is compiled later, so it cannot be seen from here.
module io.github.qalpha.codec {
  requires transitive io.github.qalpha.core;
  requires transitive org.apache.lucene.core;
  requires static org.apache.lucene.join;
  requires static org.jspecify;

  exports io.github.qalpha.codec;
  exports io.github.qalpha.codec.search to
      io.github.qalpha.elasticsearch;

  provides org.apache.lucene.codecs.KnnVectorsFormat with
      io.github.qalpha.codec.QalphaVectorsFormat;
}
