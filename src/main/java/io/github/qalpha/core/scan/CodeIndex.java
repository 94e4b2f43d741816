package io.github.qalpha.core.scan;

import io.github.qalpha.core.model.Model;
import java.util.Arrays;

/**
 * What a search must know of one segment's codes.
 *
 * @param outliers the ascending slots of the {@link Outliers}
 */
public record CodeIndex(SearchedModel shared, Cells cells, int[] outliers) {
  /** For codes that share their model with no others. */
  public CodeIndex(Model model, Cells cells, int[] outliers) {
    this(new SearchedModel(model), cells, outliers);
  }

  public Model model() {
    return shared.model();
  }

  public boolean isOutlier(int slot) {
    return Arrays.binarySearch(outliers, slot) >= 0;
  }
}
