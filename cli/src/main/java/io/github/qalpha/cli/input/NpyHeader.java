package io.github.qalpha.cli.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The header of a two-dimensional NumPy array, in versions 1 to 3 of the format. */
record NpyHeader(
    ElementType type,
    ByteOrder byteOrder,
    boolean fortranOrder,
    long rows,
    int dimensions,
    long dataStart) {
  private static final String MAGIC = "\u0093NUMPY";
  private static final int PREAMBLE_BYTES = 12;
  private static final int MAX_HEADER_BYTES = 1 << 16;
  private static final Pattern DESCR = entry("descr", "['\"]([<>|=]?)([^'\"]{1,20})['\"]");
  private static final Pattern FORTRAN_ORDER = entry("fortran_order", "(True|False)");
  private static final Pattern SHAPE = entry("shape", "\\(([^)]{0,100})\\)");
  private static final Pattern TWO_AXES = Pattern.compile(" *(\\d{1,18})L?, *(\\d{1,18})L?,? *");
  private static final Map<String, ElementType> TYPES =
      Map.of(
          "f2", ElementType.FLOAT16,
          "f4", ElementType.FLOAT32,
          "f8", ElementType.FLOAT64,
          "i1", ElementType.INT8,
          "u1", ElementType.UINT8);

  static NpyHeader read(BinaryFile file) throws IOException {
    Path path = file.path();
    ByteBuffer preamble = file.read(0, (int) Math.min(file.size(), PREAMBLE_BYTES));
    if (preamble.limit() < PREAMBLE_BYTES || !text(preamble.duplicate()).startsWith(MAGIC)) {
      throw damaged(path, "the file does not start with a NumPy header");
    }
    int version = preamble.position(MAGIC.length()).get();
    if (version < 1 || version > 3) {
      throw damaged(path, "the header has the unknown version " + version);
    }
    preamble.position(MAGIC.length() + 2);
    long length =
        version == 1
            ? Short.toUnsignedLong(preamble.getShort())
            : Integer.toUnsignedLong(preamble.getInt());
    long dataStart = preamble.position() + length;
    if (length > MAX_HEADER_BYTES || dataStart > file.size()) {
      throw damaged(
          path,
          "the header claims to take %s bytes, in a file of %s".formatted(length, file.size()));
    }
    return parse(path, text(file.read(preamble.position(), (int) length)), dataStart);
  }

  private static NpyHeader parse(Path path, String header, long dataStart) throws IOException {
    Matcher descr = DESCR.matcher(header);
    Matcher fortranOrder = FORTRAN_ORDER.matcher(header);
    Matcher shape = SHAPE.matcher(header);
    if (!descr.find() || !fortranOrder.find() || !shape.find()) {
      throw damaged(path, "the header does not describe a plain array of numbers");
    }
    ElementType type = TYPES.get(descr.group(2));
    if (type == null) {
      throw new InvalidInputException(
          path,
          "dtype '%s' is not float16, float32, float64, int8 or uint8; convert with astype('float32')"
              .formatted(descr.group(1) + descr.group(2)));
    }
    Matcher axes = TWO_AXES.matcher(shape.group(1));
    if (!axes.matches()) {
      throw new InvalidInputException(
          path,
          "shape (%s) is not (vectors, dimensions); reshape the array".formatted(shape.group(1)));
    }
    long rows = Long.parseLong(axes.group(1));
    long dimensions = Long.parseLong(axes.group(2));
    Matrix.checkShape(path, rows, dimensions);
    return new NpyHeader(
        type,
        descr.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN,
        fortranOrder.group(1).equals("True"),
        rows,
        (int) dimensions,
        dataStart);
  }

  private static Pattern entry(String key, String value) {
    return Pattern.compile("['\"]" + key + "['\"] *: *" + value);
  }

  private static String text(ByteBuffer bytes) {
    return ISO_8859_1.decode(bytes).toString();
  }

  private static InvalidInputException damaged(Path path, String cause) {
    return new InvalidInputException(path, cause + "; write it with numpy.save");
  }
}
