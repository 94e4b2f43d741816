package io.github.qalpha.core.search;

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
}
