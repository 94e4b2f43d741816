/**
 * Makes {@code dense_vector} fields use the Qalpha format. {@link
 * io.github.qalpha.elasticsearch.QalphaPlugin} hooks the packages below into Elasticsearch.
 */
@NullMarked
package io.github.qalpha.elasticsearch;

import org.jspecify.annotations.NullMarked;
