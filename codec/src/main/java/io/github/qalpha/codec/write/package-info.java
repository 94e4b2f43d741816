/**
 * Flushes and merges: choose a model, code the vectors, calibrate. Start at {@link
 * io.github.qalpha.codec.write.QalphaVectorsWriter}.
 */
@NullMarked
package io.github.qalpha.codec.write;

import org.jspecify.annotations.NullMarked;
