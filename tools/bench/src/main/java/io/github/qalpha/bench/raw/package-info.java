/** What narrow raw vectors save and cost. */
@NullMarked
package io.github.qalpha.bench.raw;

import org.jspecify.annotations.NullMarked;
