/** Coarse quantizers, which sort vectors into inverted lists. */
@NullMarked
package io.github.qalpha.core.partition;

import org.jspecify.annotations.NullMarked;
