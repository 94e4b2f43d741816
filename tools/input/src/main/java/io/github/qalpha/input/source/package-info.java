/** What the readers of all formats share: rows, faults, limits and the choice of a column. */
@NullMarked
package io.github.qalpha.input.source;

import org.jspecify.annotations.NullMarked;
