/** Tables, numbers, JSON, templates and progress bars. */
@NullMarked
package io.github.qalpha.cli.console;

import org.jspecify.annotations.NullMarked;
