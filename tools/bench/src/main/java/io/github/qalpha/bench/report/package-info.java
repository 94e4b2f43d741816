/** Markdown tables. */
@NullMarked
package io.github.qalpha.bench.report;

import org.jspecify.annotations.NullMarked;
