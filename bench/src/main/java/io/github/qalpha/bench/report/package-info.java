/** Clocks, tables and plots. */
@NullMarked
package io.github.qalpha.bench.report;

import org.jspecify.annotations.NullMarked;
