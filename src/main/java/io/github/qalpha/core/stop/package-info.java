/** Every reason for a search to stop probing lists or rescoring candidates. */
@NullMarked
package io.github.qalpha.core.stop;

import org.jspecify.annotations.NullMarked;
