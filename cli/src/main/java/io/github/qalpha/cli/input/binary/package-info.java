/** Readers of binary formats, and of a Lucene index. */
@NullMarked
package io.github.qalpha.cli.input.binary;

import org.jspecify.annotations.NullMarked;
