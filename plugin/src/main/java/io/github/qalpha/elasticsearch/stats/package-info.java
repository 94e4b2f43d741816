/** Measures the segments of each shard, and sums the figures by index and field. */
@NullMarked
package io.github.qalpha.elasticsearch.stats;

import org.jspecify.annotations.NullMarked;
