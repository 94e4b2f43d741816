/** Searches of one segment or of a whole index. */
@NullMarked
package io.github.qalpha.codec.search;

import org.jspecify.annotations.NullMarked;
