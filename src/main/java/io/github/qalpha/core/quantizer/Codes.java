package io.github.qalpha.core.quantizer;

import java.util.Arrays;

/**
 * The sparse codes of some vectors: for each, M atom indexes and the index of a weight codeword.
 */
public record Codes(int m, int[] atoms, int[] codewords) {

  public Codes(int vectors, int m) {
    this(m, new int[vectors * m], new int[vectors]);
  }

  public int size() {
    return codewords.length;
  }

  public int atom(int vector, int position) {
    return atoms[vector * m + position];
  }

  public void setAtom(int vector, int position, int atom) {
    atoms[vector * m + position] = atom;
  }

  int[] atomsAt(int position) {
    int[] column = new int[size()];
    Arrays.setAll(column, vector -> atom(vector, position));
    return column;
  }

  void setAtoms(int position, int[] atomOfVector) {
    for (int vector = 0; vector < atomOfVector.length; vector++) {
      setAtom(vector, position, atomOfVector[vector]);
    }
  }

  Codes slice(int from, int to) {
    return new Codes(
        m, Arrays.copyOfRange(atoms, from * m, to * m), Arrays.copyOfRange(codewords, from, to));
  }

  /** Overwrites the codes from {@code first} on with {@code part}. */
  void paste(int first, Codes part) {
    System.arraycopy(part.atoms, 0, atoms, first * m, part.atoms.length);
    System.arraycopy(part.codewords, 0, codewords, first, part.size());
  }
}
