package io.github.qalpha.input.binary;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.EndianUtils;
import org.apache.commons.io.IOUtils;

/** The header of a two-dimensional NumPy array, in versions 1 to 3 of the format. */
final class NpyHeader {
  private static final String MAGIC_AND_VERSION = "\u0093NUMPY[\1-\3]\0";
  private static final int MAX_HEADER_BYTES = 1 << 16;
  private static final Pattern DESCR = entry("descr", "['\"]([<>|=]?)([^'\"]{1,20})['\"]");
  private static final Pattern FORTRAN_ORDER = entry("fortran_order", "(True|False)");
  private static final Pattern SHAPE = entry("shape", "\\(([^)]{0,100})\\)");

  /** A stack of batches of one vector has a middle axis of length 1. */
  private static final Pattern TWO_AXES =
      Pattern.compile(" *(\\d{1,18})L?,(?: *1,)? *(\\d{1,18})L?,? *");

  private NpyHeader() {}

  /** Leaves the stream at the first value. */
  static DenseLayout read(InputStream in) throws IOException {
    String start = new String(in.readNBytes(Long.BYTES), ISO_8859_1);
    if (!start.matches(MAGIC_AND_VERSION)) {
      throw damaged("the file does not start with a NumPy header");
    }
    boolean shortLength = start.endsWith("\1\0");
    int length =
        shortLength ? EndianUtils.readSwappedUnsignedShort(in) : EndianUtils.readSwappedInteger(in);
    if (length < 0 || length > MAX_HEADER_BYTES) {
      throw damaged("the header claims to take " + length + " bytes");
    }
    String header = new String(IOUtils.toByteArray(in, length), ISO_8859_1);
    return parse(header, start.length() + (shortLength ? Short.BYTES : Integer.BYTES) + length);
  }

  private static DenseLayout parse(String header, long dataStart) throws Fault {
    Matcher descr = DESCR.matcher(header);
    Matcher fortranOrder = FORTRAN_ORDER.matcher(header);
    Matcher shape = SHAPE.matcher(header);
    if (!descr.find() || !fortranOrder.find() || !shape.find()) {
      throw damaged("the header does not describe a plain array of numbers");
    }
    ElementType type =
        ElementType.find(each -> each.inNumPy.equals(descr.group(2)))
            .orElseThrow(() -> unsupported(descr.group(1), descr.group(2), shape.group(1)));
    Matcher axes = TWO_AXES.matcher(shape.group(1));
    if (!axes.matches()) {
      throw Fault.of("shape (%s) is not (vectors, dimensions); reshape the array", shape.group(1));
    }
    long rows = Long.parseLong(axes.group(1));
    long dimensions = Long.parseLong(axes.group(2));
    Limits.checkShape(rows, dimensions);
    return new DenseLayout(
        type,
        descr.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN,
        fortranOrder.group(1).equals("True"),
        rows,
        dimensions,
        dataStart);
  }

  private static Fault unsupported(String byteOrder, String type, String shape) {
    if (type.startsWith("O")) {
      return Fault.of(
          "it holds pickled Python objects, as a pandas column or a dict does; with a = numpy.load(FILE, allow_pickle=True), save numpy.stack(%s).astype('float32')",
          shape.isBlank() ? "list(a.item().values())" : "a");
    }
    return Fault.of(
        "dtype '%s' is not float16, float32, float64, int8 or uint8; %s",
        byteOrder + type,
        type.matches("[fiub]\\d+")
            ? "convert with astype('float32')"
            : "save the vectors as an array of numbers");
  }

  private static Pattern entry(String key, String value) {
    return Pattern.compile("['\"]" + key + "['\"] *: *" + value);
  }

  private static Fault damaged(String cause) {
    return new Fault(cause + "; write it with numpy.save");
  }
}
