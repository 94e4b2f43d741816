package io.github.qalpha.core.model;

import io.github.qalpha.core.quantizer.Codes;

/**
 * The bytes of one coded vector: the weight codeword and then the atoms, packed from the lowest bit
 * up, and from the next whole byte the norm term. A block stores codes column by column, so methods
 * take the distance between a code's bytes as {@code stride}.
 */
public record CodeLayout(int m, int k, int p, Norms norms) {
  public int codewordBits() {
    return Integer.numberOfTrailingZeros(p);
  }

  public int atomBits() {
    return Integer.numberOfTrailingZeros(k);
  }

  public int codeBytes() {
    return Math.ceilDiv(codewordBits() + m * atomBits(), Byte.SIZE);
  }

  public int bytes() {
    return codeBytes() + norms.storage().bytes();
  }

  /** Writes a code into bytes that are zero. */
  void write(Codes codes, int index, float normTerm, byte[] out, int start) {
    put(codes.codewords()[index], out, start, 0);
    for (int position = 0; position < m; position++) {
      put(codes.atom(index, position), out, start, codewordBits() + position * atomBits());
    }
    put(norms.encode(normTerm), out, start, Byte.SIZE * codeBytes());
  }

  private static void put(int value, byte[] out, int start, int bit) {
    int at = start + bit / Byte.SIZE;
    for (int rest = value << bit % Byte.SIZE; rest != 0; rest >>>= Byte.SIZE) {
      out[at++] |= (byte) rest;
    }
  }

  public int codeword(byte[] packedCodes, int start, int stride) {
    return get(packedCodes, start, stride, 0, codewordBits());
  }

  public int atom(byte[] packedCodes, int start, int stride, int position) {
    return get(packedCodes, start, stride, codewordBits() + position * atomBits(), atomBits());
  }

  /** Not for norms that are computed. */
  public float normTerm(byte[] packedCodes, int start, int stride) {
    return norms.decode(
        get(
            packedCodes,
            start,
            stride,
            Byte.SIZE * codeBytes(),
            Byte.SIZE * norms.storage().bytes()));
  }

  /** Unpacks a code into place {@code index} of {@code codes}. */
  public void read(byte[] packedCodes, int start, int stride, Codes codes, int index) {
    codes.codewords()[index] = codeword(packedCodes, start, stride);
    for (int position = 0; position < m; position++) {
      codes.setAtom(index, position, atom(packedCodes, start, stride, position));
    }
  }

  private static int get(byte[] packedCodes, int start, int stride, int bit, int width) {
    int at = start + (bit >> 3) * stride;
    int bits = 0;
    for (int filled = 0; filled < (bit & 7) + width; filled += Byte.SIZE, at += stride) {
      bits |= (packedCodes[at] & 0xFF) << filled;
    }
    return bits >>> (bit & 7) & ((1 << width) - 1);
  }
}
