/** Searches the WordNet sample in embedded Lucene or in a local Elasticsearch node. */
@NullMarked
package io.github.qalpha.cli.demo;

import org.jspecify.annotations.NullMarked;
