/** The benchmarks. */
@NullMarked
package io.github.qalpha.bench;

import org.jspecify.annotations.NullMarked;
