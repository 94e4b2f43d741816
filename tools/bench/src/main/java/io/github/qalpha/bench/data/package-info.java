/** Vectors to benchmark on. */
@NullMarked
package io.github.qalpha.bench.data;

import org.jspecify.annotations.NullMarked;
