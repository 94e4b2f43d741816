/**
 * Reads an index's settings and mapping, and decides how each field is written or why it cannot be.
 * The other packages build on this one.
 */
@NullMarked
package io.github.qalpha.elasticsearch.mapping;

import org.jspecify.annotations.NullMarked;
