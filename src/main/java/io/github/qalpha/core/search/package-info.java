/** The search loop, over the codes of any number of segments. */
@NullMarked
package io.github.qalpha.core.search;

import org.jspecify.annotations.NullMarked;
