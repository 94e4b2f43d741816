package io.github.qalpha.input.binary;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.qalpha.input.ScratchFolder;
import io.github.qalpha.input.source.Candidate;
import io.github.qalpha.input.source.Choice;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import io.github.qalpha.input.source.Resources;
import io.github.qalpha.input.source.Rows;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.apache.commons.io.FilenameUtils;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.ChecksumInputStream;

/** One array of a NumPy {@code .npz} archive, compressed or not. */
public final class NpzFile {
  private static final int BUFFER_BYTES = 1 << 16;

  private NpzFile() {}

  public static Rows open(Path path, Choice choice, Resources resources) throws IOException {
    ZipFile zip = resources.add(new ZipFile(path.toFile(), ISO_8859_1));
    ZipEntry entry = choose(zip, choice);
    Limits.checkUnpacking(
        Math.min(entry.getCompressedSize(), Files.size(path)), (double) entry.getSize());
    DenseLayout layout = NpyHeader.read(zip.getInputStream(entry));
    layout.checkEnd(entry.getSize());
    ChecksumInputStream in =
        ChecksumInputStream.builder()
            .setInputStream(new BufferedInputStream(zip.getInputStream(entry), BUFFER_BYTES))
            .setChecksum(new CRC32())
            .setExpectedChecksumValue(entry.getCrc())
            .setCountThreshold(entry.getSize())
            .get();
    if (layout.fortranOrder()) {
      // A row's values lie all over the array.
      Path copy = resources.add(new ScratchFolder()).path().resolve("array.npy");
      Files.copy(in, copy);
      return layout.in(Matrix.map(copy, resources), entry.getSize());
    }
    return new Matrix(
        layout.rows(),
        row -> {
          // Reads what it skips, for the checksum.
          IOUtils.skipFully(in, layout.start() + row * layout.rowBytes() - in.getByteCount());
          return layout
              .type()
              .decode(IOUtils.toByteArray(in, layout.rowBytes()), layout.byteOrder());
        });
  }

  private static ZipEntry choose(ZipFile zip, Choice choice) throws IOException {
    List<Candidate<ZipEntry>> arrays = new ArrayList<>();
    String none = "the archive holds no .npy array; write it with numpy.savez, or unpack it";
    long longest = -1;
    for (ZipEntry entry : zip.stream().filter(each -> each.getName().endsWith(".npy")).toList()) {
      String name = FilenameUtils.removeExtension(entry.getName());
      try (InputStream in = zip.getInputStream(entry)) {
        DenseLayout layout = NpyHeader.read(in);
        arrays.add(Candidate.ofMatrix(name, layout.rows(), layout.dimensions(), entry));
      } catch (Fault unsuitable) {
        if (name.equals(choice.required())) {
          throw unsuitable;
        }
        // If none is suitable, the largest was probably meant.
        if (entry.getSize() > longest) {
          longest = entry.getSize();
          none = "array " + Fault.quote(name) + ": " + unsuitable.getMessage();
        }
      }
    }
    return choice.among(arrays, "array", none);
  }
}
