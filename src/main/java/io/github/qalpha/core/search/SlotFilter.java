package io.github.qalpha.core.search;

import java.util.Arrays;

/** Which records a search may return. */
public interface SlotFilter {
  SlotFilter ALL =
      new SlotFilter() {
        @Override
        public boolean accepts(int slot) {
          return true;
        }

        @Override
        public double share() {
          return 1;
        }
      };

  boolean accepts(int slot);

  /** About what share of all records it accepts. */
  double share();

  /** This filter, less some ascending slots. */
  default SlotFilter without(int[] hidden) {
    SlotFilter outer = this;
    return new SlotFilter() {
      @Override
      public boolean accepts(int slot) {
        return Arrays.binarySearch(hidden, slot) < 0 && outer.accepts(slot);
      }

      @Override
      public double share() {
        return outer.share();
      }
    };
  }
}
