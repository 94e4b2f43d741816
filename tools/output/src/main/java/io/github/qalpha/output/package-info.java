/** Tables, numbers, JSON, templates and progress bars. */
@NullMarked
package io.github.qalpha.output;

import org.jspecify.annotations.NullMarked;
