/** Tests and benchmarks over REST. JSON is written with single quotes, which {@code Rest} swaps. */
@NullMarked
package io.github.qalpha.integ;

import org.jspecify.annotations.NullMarked;
