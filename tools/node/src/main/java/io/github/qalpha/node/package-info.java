/** Throwaway Elasticsearch nodes on loopback ports, for the integration tests and the demo. */
@NullMarked
package io.github.qalpha.node;

import org.jspecify.annotations.NullMarked;
