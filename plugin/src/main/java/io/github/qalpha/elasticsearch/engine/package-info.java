/**
 * Writes segments as planned, and renews them. Shards are lenient: whatever an index inherits, as a
 * restore with other settings can, is written with options that work and reported in the
 * statistics.
 */
@NullMarked
package io.github.qalpha.elasticsearch.engine;

import org.jspecify.annotations.NullMarked;
