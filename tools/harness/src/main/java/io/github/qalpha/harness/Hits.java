package io.github.qalpha.harness;

/** The rows that one query found, best first, and its work. Only Qalpha counts its codes. */
public record Hits(int[] rows, long rawVectorsRead, long codesScanned) {
  public Hits(int[] rows, long rawVectorsRead) {
    this(rows, rawVectorsRead, 0);
  }
}
