package io.github.qalpha.core.options;

import java.math.BigDecimal;

/** The parsed value of an option. Its {@code toString} is its canonical text. */
public sealed interface Value permits Value.Whole, Value.Decimal, Word {
  /** A whole number. */
  record Whole(int number) implements Value {
    @Override
    public String toString() {
      return Integer.toString(number);
    }
  }

  /** A decimal number, without trailing zeros. */
  record Decimal(BigDecimal number) implements Value {
    @Override
    public String toString() {
      return number.toPlainString();
    }
  }
}
