/** Measures vector formats on one set of vectors, and reports the result. */
@NullMarked
package io.github.qalpha.cli.eval;

import org.jspecify.annotations.NullMarked;
