/** Scanning stored codes with lookup tables, and calibrating how much to scan. */
@NullMarked
package io.github.qalpha.core.search;

import org.jspecify.annotations.NullMarked;
