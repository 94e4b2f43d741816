/** What a user gets: Qalpha beside the stock formats, over REST, on a live shard of a real node. */
@NullMarked
package io.github.qalpha.bench.rest;

import org.jspecify.annotations.NullMarked;
