package io.github.qalpha.input.binary;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.github.qalpha.input.source.Candidate;
import io.github.qalpha.input.source.Choice;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import io.github.qalpha.input.source.RowStream;
import io.github.qalpha.input.source.Source;
import io.github.qalpha.input.source.StreamedSource;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** One array of a NumPy {@code .npz} archive, compressed or not. */
public final class NpzFile {
  private static final String FORMAT = "a NumPy archive";
  private static final String SUFFIX = ".npy";

  private final Path path;
  private final ZipEntry entry;
  private final DenseLayout layout;

  private NpzFile(Path path, ZipEntry entry, DenseLayout layout) {
    this.path = path;
    this.entry = entry;
    this.layout = layout;
  }

  public static Source open(Path path, Choice choice) throws IOException {
    List<Candidate<NpzFile>> arrays = new ArrayList<>();
    String none = "the archive holds no .npy array; write it with numpy.savez, or unpack it";
    long longest = -1;
    try (ZipFile zip = new ZipFile(path.toFile(), ISO_8859_1)) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        if (entry.getName().endsWith(SUFFIX)) {
          String name = entry.getName().substring(0, entry.getName().length() - SUFFIX.length());
          try (InputStream in = zip.getInputStream(entry)) {
            DenseLayout layout = NpyHeader.read(in);
            NpzFile array = new NpzFile(path, entry, layout);
            arrays.add(Candidate.ofMatrix(name, layout.rows(), layout.dimensions(), array));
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
      }
    } catch (ZipException | EOFException | IllegalArgumentException e) {
      throw Fault.unreadable(FORMAT, e);
    }
    NpzFile array = choice.among(arrays, "array", none).value();
    Limits.checkUnpacking(
        Math.min(array.entry.getCompressedSize(), Files.size(path)),
        (double) array.entry.getSize());
    array.layout.checkEnd(array.entry.getSize());
    return new StreamedSource(array::read, array.layout.rows(), array.layout.dimensions());
  }

  private void read(RowStream rows) throws IOException {
    try (ZipFile zip = new ZipFile(path.toFile(), ISO_8859_1);
        CheckedInputStream in =
            new CheckedInputStream(
                new BufferedInputStream(zip.getInputStream(entry), BinaryFile.BLOCK_BYTES),
                new CRC32())) {
      if (layout.fortranOrder()) {
        readByColumn(in, rows);
      } else {
        readByRow(in, rows);
      }
      if (rows.row() == layout.rows() && in.getChecksum().getValue() != entry.getCrc()) {
        throw new ZipException("the checksum is wrong");
      }
    } catch (ZipException | EOFException e) {
      throw Fault.unreadable(FORMAT, e);
    }
  }

  private void readByRow(InputStream in, RowStream rows) throws IOException {
    in.skipNBytes(layout.dataStart());
    try {
      while (!rows.done()) {
        byte[] row = in.readNBytes(layout.rowBytes());
        if (row.length < layout.rowBytes()) {
          throw Fault.truncated();
        }
        rows.add(
            layout
                .type()
                .next(ByteBuffer.wrap(row).order(layout.byteOrder()), layout.dimensions()));
      }
    } catch (Fault fault) {
      throw fault.at(rows.row());
    }
  }

  /** A row's values lie all over the array, so it is unpacked to a temporary file. */
  private void readByColumn(InputStream in, RowStream rows) throws IOException {
    try (FileChannel copy =
        FileChannel.open(Files.createTempFile("qalpha-", SUFFIX), READ, WRITE, DELETE_ON_CLOSE)) {
      long size = copy.transferFrom(Channels.newChannel(in), 0, entry.getSize());
      Matrix matrix = new DenseMatrix(new BinaryFile(copy, size), layout, size);
      new MatrixSource(() -> matrix, layout.rows(), layout.dimensions(), Optional.empty(), false)
          .visit(
              0,
              (row, vector) -> {
                rows.add(vector);
                return rows.done() ? Source.END : row + 1;
              });
    }
  }
}
