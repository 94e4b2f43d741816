/** Matrices, clustering and the little linear algebra that training needs. */
@NullMarked
package io.github.qalpha.core.math;

import org.jspecify.annotations.NullMarked;
