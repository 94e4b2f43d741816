/** Opens, samples and checks vectors in any format, without holding them in memory. */
@NullMarked
package io.github.qalpha.input;

import org.jspecify.annotations.NullMarked;
