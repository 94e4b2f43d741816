/**
 * The commands of {@code qalpha}. Their flags, JSON and exit codes are the interface; no class here
 * is.
 */
@NullMarked
package io.github.qalpha.cli;

import org.jspecify.annotations.NullMarked;
