/** The inner loops, in SIMD and in scalar form. */
@NullMarked
package io.github.qalpha.core.kernel;

import org.jspecify.annotations.NullMarked;
