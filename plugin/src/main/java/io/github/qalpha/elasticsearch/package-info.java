/**
 * Makes {@code dense_vector} fields use the Qalpha format.
 *
 * <p>A request is refused for the faults that it brings ({@code MappingRules}), but shards are
 * lenient ({@code IndexPlans}): whatever an index inherits, as a restore with other settings can,
 * is written with options that work and reported in the statistics.
 */
@NullMarked
package io.github.qalpha.elasticsearch;

import org.jspecify.annotations.NullMarked;
