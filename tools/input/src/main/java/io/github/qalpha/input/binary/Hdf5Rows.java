package io.github.qalpha.input.binary;

import io.github.qalpha.input.source.Candidate;
import io.github.qalpha.input.source.Choice;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import io.github.qalpha.input.source.Resources;
import io.github.qalpha.input.source.Rows;
import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.exceptions.HdfException;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** The vectors of an HDF5 file, and what the layout of ann-benchmarks says about them. */
public final class Hdf5Rows implements Rows {
  private static final String BASE = "train";
  private static final String QUERIES = "test";

  /** A chunk is unpacked whole, so its rows are worth keeping. */
  private static final int CHUNKED_BLOCK_VALUES = 1 << 21;

  private static final int BLOCK_VALUES = 1 << 14;

  private final List<Candidate<Dataset>> matrices = new ArrayList<>();
  private final Set<Long> visitedGroups = new HashSet<>();
  private final HdfFile file;
  private final Dataset dataset;
  private final long rows;
  private final int dimensions;
  private long row = -1;
  private long blockStart;
  private Object[] block = {};

  public Hdf5Rows(Path path, Choice choice, boolean asQueries, Resources resources)
      throws IOException {
    file = new HdfFile(path);
    resources.<Closeable>add(file::close);
    collect(file, "", 0);
    dataset =
        choice
            .preferring(asQueries ? QUERIES : BASE)
            .among(
                matrices,
                "dataset",
                "no dataset is a matrix of numbers; store one vector per row of a 2-D dataset");
    long[] shape = dataset.getDimensionsAsLong();
    Limits.checkShape(dataset.isEmpty() ? 0 : shape[0], shape[1]);
    rows = shape[0];
    dimensions = (int) shape[1];
    if (dataset instanceof ContiguousDataset contiguous) {
      long bytes = Files.size(path) - file.getUserBlockSize() - contiguous.getDataAddress();
      long storedRows = Math.max(0, bytes) / dimensions / dataset.getDataType().getSize();
      if (storedRows < rows) {
        throw Fault.truncated().at(storedRows);
      }
    }
  }

  private void collect(Group group, String prefix, int depth) throws Fault {
    if (depth > Limits.NESTING) {
      throw Fault.of(
          "its groups nest deeper than the limit of %d; copy the dataset to a file of its own",
          Limits.NESTING);
    }
    for (Node node : new TreeMap<>(group.getChildren()).values()) {
      String name = prefix + node.getName();
      if (node instanceof Group child && visitedGroups.add(child.getAddress())) {
        collect(child, name + "/", depth + 1);
      } else if (node instanceof Dataset each
          && each.getDimensionsAsLong().length == 2
          && (each.getDataType() instanceof FloatingPoint
              || each.getDataType() instanceof FixedPoint)) {
        long[] shape = each.getDimensionsAsLong();
        matrices.add(Candidate.ofMatrix(name, shape[0], shape[1], each));
      }
    }
  }

  @Override
  public boolean next() throws Fault {
    row++;
    // A missing chunk would read as rows of zeros.
    if (row < rows
        && dataset instanceof ChunkedDataset chunked
        && row % chunked.getChunkDimensions()[0] == 0) {
      int columns = chunked.getChunkDimensions()[1];
      try {
        chunked.getRawChunkBuffer(
            new int[] {Math.toIntExact(row), (dimensions - 1) / columns * columns});
      } catch (HdfException e) {
        throw new Fault("the chunk that holds it is missing; copy or export the file again");
      }
    }
    return row < rows;
  }

  @Override
  public float[] vector() {
    if (row >= blockStart + block.length) {
      int values = dataset instanceof ChunkedDataset ? CHUNKED_BLOCK_VALUES : BLOCK_VALUES;
      int count = (int) Math.min(values / dimensions, rows - row);
      block = (Object[]) dataset.getData(new long[] {row, 0}, new int[] {count, dimensions});
      blockStart = row;
    }
    return ElementType.floats(block[(int) (row - blockStart)], 0, dimensions);
  }

  @Override
  public Optional<String> similarity() {
    return Optional.ofNullable(file.getAttribute("distance"))
        .map(Attribute::getData)
        .map(String::valueOf);
  }

  @Override
  public boolean hasQueries() {
    return dataset.getPath().equals("/" + BASE)
        && matrices.stream().anyMatch(each -> each.name().equals(QUERIES));
  }
}
