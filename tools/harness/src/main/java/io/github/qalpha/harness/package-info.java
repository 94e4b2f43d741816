/** Builds indexes, and grades and times their searches: for eval, the demos and the benchmarks. */
@NullMarked
package io.github.qalpha.harness;

import org.jspecify.annotations.NullMarked;
