/**
 * Gives stock kNN requests one search for the whole shard. It acts on the data node, after the
 * request has arrived, so other nodes need no plugin. What it does not recognise it leaves to
 * Elasticsearch, which searches segment by segment.
 */
@NullMarked
package io.github.qalpha.elasticsearch.search;

import org.jspecify.annotations.NullMarked;
