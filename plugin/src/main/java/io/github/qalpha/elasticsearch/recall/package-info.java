/**
 * Measures the recall of a field over REST. It sends only stock requests, in the caller's name, so
 * it sees what the caller sees and works on shards whose nodes lack the plugin.
 */
@NullMarked
package io.github.qalpha.elasticsearch.recall;

import org.jspecify.annotations.NullMarked;
