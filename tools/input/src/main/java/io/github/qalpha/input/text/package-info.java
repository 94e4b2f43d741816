/** Readers of JSON and of tables, in text as people save it. */
@NullMarked
package io.github.qalpha.input.text;

import org.jspecify.annotations.NullMarked;
