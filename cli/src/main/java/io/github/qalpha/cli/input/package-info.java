/** Reads and checks vector files without holding them in memory. */
@NullMarked
package io.github.qalpha.cli.input;

import org.jspecify.annotations.NullMarked;
