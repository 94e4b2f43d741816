package io.github.qalpha.elasticsearch.recall;

import org.elasticsearch.search.vectors.VectorData;
import org.jspecify.annotations.Nullable;

/**
 * One query of a measurement.
 *
 * @param ownId the document that it was taken from, which is left out of its answer
 */
record TestQuery(VectorData vector, @Nullable String ownId) {}
