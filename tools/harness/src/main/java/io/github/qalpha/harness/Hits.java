package io.github.qalpha.harness;

/** The rows that one query found, best first, and how many raw vectors it read. */
public record Hits(int[] rows, long rawVectorsRead) {}
