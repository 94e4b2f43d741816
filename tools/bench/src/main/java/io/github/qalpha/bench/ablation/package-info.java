/** What each hand-set number of the search is worth. */
@NullMarked
package io.github.qalpha.bench.ablation;

import org.jspecify.annotations.NullMarked;
