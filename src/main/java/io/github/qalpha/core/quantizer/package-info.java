/** Quantized sparse coding (Jain et al. 2016): dictionaries, weights, learning and encoding. */
@NullMarked
package io.github.qalpha.core.quantizer;

import org.jspecify.annotations.NullMarked;
