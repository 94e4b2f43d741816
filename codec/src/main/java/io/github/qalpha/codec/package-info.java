/** The Lucene format. Start at {@link io.github.qalpha.codec.QalphaVectorsFormat}. */
@NullMarked
package io.github.qalpha.codec;

import org.jspecify.annotations.NullMarked;
