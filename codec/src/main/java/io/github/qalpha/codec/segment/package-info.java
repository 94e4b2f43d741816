/** A segment's files and metadata, which writing and searching share. */
@NullMarked
package io.github.qalpha.codec.segment;

import org.jspecify.annotations.NullMarked;
