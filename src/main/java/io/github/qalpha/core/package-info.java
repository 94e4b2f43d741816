/** The options that choose and tune a quantizer. */
@NullMarked
package io.github.qalpha.core;

import org.jspecify.annotations.NullMarked;
