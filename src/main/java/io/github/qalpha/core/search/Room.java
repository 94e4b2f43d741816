package io.github.qalpha.core.search;

/** The candidates that a scan keeps: those within a span, but at least and at most so many. */
record Room(int least, int most, Span span) {
  static Room of(int count) {
    return new Room(count, count, Span.ENDLESS);
  }
}
