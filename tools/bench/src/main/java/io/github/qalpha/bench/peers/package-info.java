/** Benchmarks through Lucene, beside other indexes. */
@NullMarked
package io.github.qalpha.bench.peers;

import org.jspecify.annotations.NullMarked;
