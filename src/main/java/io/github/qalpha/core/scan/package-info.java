/** A query's lookup tables, and the scorers that scan inverted lists into a queue of candidates. */
@NullMarked
package io.github.qalpha.core.scan;

import org.jspecify.annotations.NullMarked;
