/** JMH benchmarks. */
@NullMarked
package io.github.qalpha.bench.kernels;

import org.jspecify.annotations.NullMarked;
