/** Readers of binary formats, and of a Lucene index. */
@NullMarked
package io.github.qalpha.input.binary;

import org.jspecify.annotations.NullMarked;
