/** The map from a user's vectors to the space in which they are coded. */
@NullMarked
package io.github.qalpha.core.transform;

import org.jspecify.annotations.NullMarked;
