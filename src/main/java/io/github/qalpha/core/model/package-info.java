/** A transform, a partition and a quantizer, trained together and stored together. */
@NullMarked
package io.github.qalpha.core.model;

import org.jspecify.annotations.NullMarked;
