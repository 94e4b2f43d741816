/** Line charts as SVG, for the report of eval and for the benchmarks. */
@NullMarked
package io.github.qalpha.output.plot;

import org.jspecify.annotations.NullMarked;
