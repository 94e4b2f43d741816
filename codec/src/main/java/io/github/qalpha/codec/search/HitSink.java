package io.github.qalpha.codec.search;

/** Takes one segment's documents with their final scores. */
interface HitSink {
  void collect(int document, float score);
}
