package io.github.qalpha.input.binary;

import io.github.qalpha.input.source.Candidate;
import io.github.qalpha.input.source.Choice;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import io.github.qalpha.input.source.Source;
import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Finds the vectors in an HDF5 file, and what the layout of ann-benchmarks says about them. */
public final class Hdf5File {
  private static final String BASE = "train";
  private static final String QUERIES = "test";

  private final List<Candidate<String>> matrices = new ArrayList<>();
  private final Set<Long> visitedGroups = new HashSet<>();

  private Hdf5File() {}

  public static Source open(Path path, Choice choice, boolean asQueries) throws IOException {
    Hdf5File contents = new Hdf5File();
    Optional<String> distance;
    try (HdfFile file = new HdfFile(path)) {
      contents.collect(file, "", 0);
      distance =
          Optional.ofNullable(file.getAttribute("distance"))
              .map(Attribute::getData)
              .map(String::valueOf);
    } catch (RuntimeException e) {
      throw Fault.unreadable("HDF5", e);
    }
    String name =
        choice
            .preferring(asQueries ? QUERIES : BASE)
            .among(
                contents.matrices,
                "dataset",
                "no dataset is a matrix of numbers; store one vector per row of a 2-D dataset")
            .value();
    boolean hasQueries =
        name.equals(BASE) && contents.matrices.stream().anyMatch(m -> m.name().equals(QUERIES));
    MatrixSource plain = MatrixSource.of(() -> Hdf5Matrix.open(path, name));
    return new MatrixSource(plain.opener(), plain.rows(), plain.dimensions(), distance, hasQueries);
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
      } else if (node instanceof Dataset dataset && isMatrix(dataset)) {
        long[] shape = dataset.getDimensionsAsLong();
        matrices.add(Candidate.ofMatrix(name, shape[0], shape[1], name));
      }
    }
  }

  private static boolean isMatrix(Dataset dataset) {
    return dataset.getDimensionsAsLong().length == 2
        && (dataset.getDataType() instanceof FloatingPoint
            || dataset.getDataType() instanceof FixedPoint);
  }
}
