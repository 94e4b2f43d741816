package io.github.qalpha.core.scan;

import io.github.qalpha.core.model.Model;
import java.util.Arrays;

/**
 * What a search must know of one segment's codes.
 *
 * @param copies the codes of each vector, each in another list
 * @param outliers the ascending slots of the {@link Outliers}
 */
public record CodeIndex(SearchedModel shared, Cells cells, int copies, int[] outliers) {

  public Model model() {
    return shared.model();
  }

  public int vectors() {
    return cells.size() / copies;
  }

  public boolean isOutlier(int slot) {
    return Arrays.binarySearch(outliers, slot) >= 0;
  }
}
