/** The raw vectors, at full width or narrowed, in the files of Lucene's flat format. */
@NullMarked
package io.github.qalpha.codec.raw;

import org.jspecify.annotations.NullMarked;
