/** Vectors to benchmark on, and their true neighbours. */
@NullMarked
package io.github.qalpha.bench.data;

import org.jspecify.annotations.NullMarked;
