/**
 * Makes {@code dense_vector} fields use the Qalpha format.
 *
 * <p>Requests are checked strictly ({@code MappingRules}), but shards are lenient ({@code
 * IndexPlans}): whatever gets past the checks, as a restore with other settings can, is written
 * with options that work and reported in the statistics.
 */
@NullMarked
package io.github.qalpha.elasticsearch;

import org.jspecify.annotations.NullMarked;
