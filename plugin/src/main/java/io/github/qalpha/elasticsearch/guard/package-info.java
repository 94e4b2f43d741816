/**
 * Refuses a request for the faults that it brings, and keeps shards off the nodes that lack the
 * plugin.
 */
@NullMarked
package io.github.qalpha.elasticsearch.guard;

import org.jspecify.annotations.NullMarked;
