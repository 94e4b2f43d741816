package io.github.qalpha.core.scan;

/** Tells a segment's vectors, which are numbered by ordinal, from the slots of their codes. */
public interface SlotMap {
  int ordinal(int slot);

  /** Takes a copy below {@link CodeIndex#copies}. */
  int slot(int ordinal, int copy);
}
