package io.github.qalpha.core.scan;

import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Which codes of a segment a search may return. One thread asks it at a time. */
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

  /** Where at most one code in so many passes, scoring those singly beats scanning them all. */
  int SPARSE = 12;

  boolean accepts(int slot);

  /** About what share of all codes it accepts. */
  double share();

  /** A bit for each of the 64 slots from {@code first}, clear if it is known not to pass. */
  default long mayAccept(int first) throws IOException {
    return -1;
  }

  /** A bit for each slot that may pass, and at least one more; null until all are known. */
  default long @Nullable [] marks() {
    return null;
  }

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

      @Override
      public long mayAccept(int first) throws IOException {
        return outer.mayAccept(first);
      }

      @Override
      public long @Nullable [] marks() {
        return outer.marks();
      }
    };
  }
}
