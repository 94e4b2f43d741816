/** The paper's experiments. */
@NullMarked
package io.github.qalpha.bench.paper;

import org.jspecify.annotations.NullMarked;
