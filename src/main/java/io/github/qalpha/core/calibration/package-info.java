/** Measures how far a segment's searches must go, by searching it for its own vectors. */
@NullMarked
package io.github.qalpha.core.calibration;

import org.jspecify.annotations.NullMarked;
