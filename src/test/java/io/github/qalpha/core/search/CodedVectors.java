package io.github.qalpha.core.search;

import io.github.qalpha.core.calibration.Calibrator;
import io.github.qalpha.core.calibration.GroundTruth;
import io.github.qalpha.core.math.Grouping;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.StoredBytes;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.ModelEncoder;
import io.github.qalpha.core.model.ModelEncoder.Coded;
import io.github.qalpha.core.model.ModelTrainer;
import io.github.qalpha.core.model.VectorSource;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.options.Recipe;
import io.github.qalpha.core.scan.Candidates;
import io.github.qalpha.core.scan.Cells;
import io.github.qalpha.core.scan.CodeIndex;
import io.github.qalpha.core.scan.CodedQuery;
import io.github.qalpha.core.scan.ListRanking;
import io.github.qalpha.core.scan.ListScanner;
import io.github.qalpha.core.scan.ScannedSegment;
import io.github.qalpha.core.scan.SearchedModel;
import io.github.qalpha.core.scan.SlotFilter;
import io.github.qalpha.core.scan.SlotMap;
import io.github.qalpha.core.stop.SearchParameters;
import io.github.qalpha.core.stop.Tuning;
import io.github.qalpha.core.transform.Metric;
import java.io.IOException;
import java.util.List;

/** A segment in memory. An entry is a code's place by vector and then by copy. */
public record CodedVectors(
    CodeIndex index,
    StoredBytes store,
    int[] entryOfSlot,
    int[] slotOfEntry,
    Coded coded,
    Matrix vectors,
    Matrix centered)
    implements SlotMap {
  static CodedVectors of(Model model, Matrix vectors) {
    return of(model, vectors, 1);
  }

  /** With lists of its own. */
  public static CodedVectors trained(String options, Matrix vectors) {
    Recipe recipe = new Recipe(Options.parse(options), vectors.columns());
    Model model =
        new ModelTrainer(source(vectors), recipe, Workers.SERIAL).trainForSegment(Metric.EUCLIDEAN);
    return of(model, vectors, recipe.copies());
  }

  private static VectorSource source(Matrix vectors) {
    return VectorSource.of(vectors.rows(), vectors.columns(), vectors::row);
  }

  private static CodedVectors of(Model model, Matrix vectors, int copies) {
    ModelEncoder encoder = new ModelEncoder(model, copies);
    Matrix centered = model.space().centering().apply(vectors.copy());
    Coded coded = encoder.encode(centered, Workers.SERIAL);
    Grouping lists = Grouping.of(coded.lists(), model.lists());
    Cells cells = new Cells(1, lists.starts(), Cells.fullWidthFor(model));
    byte[] stored = inBlocks(encoder.packedCodes(coded), lists.items(), cells);
    return new CodedVectors(
        new CodeIndex(new SearchedModel(model), cells, copies, new int[0]),
        (position, into, length) -> System.arraycopy(stored, (int) position, into, 0, length),
        lists.items(),
        Grouping.of(lists.items(), cells.size()).items(),
        coded,
        vectors,
        centered);
  }

  private static byte[] inBlocks(byte[] records, int[] entryOfSlot, Cells cells) {
    int bytes = records.length / entryOfSlot.length;
    byte[] blocks = new byte[records.length];
    for (int slot = 0; slot < entryOfSlot.length; slot++) {
      int start = cells.blockStart(cells.cellOf(slot), slot);
      int width = cells.blockWidth(cells.cellOf(slot), start);
      for (int column = 0; column < bytes; column++) {
        blocks[start * bytes + column * width + slot - start] =
            records[entryOfSlot[slot] * bytes + column];
      }
    }
    return blocks;
  }

  @Override
  public int ordinal(int slot) {
    return entryOfSlot[slot] / index.copies();
  }

  @Override
  public int slot(int ordinal, int copy) {
    return slotOfEntry[ordinal * index.copies() + copy];
  }

  /** For the one nearest vector, with no copies, parents or threshold. */
  static Candidates candidates(CodedQuery query, int capacity) {
    return new Candidates(
        query, new Candidates.Kinship(null, null), 1, 1, capacity, Double.NEGATIVE_INFINITY);
  }

  /** All slots as {@link Ranked} values, by their first layers. */
  long[] scanAll(float[] query, int layers, boolean fromCodes) throws IOException {
    ListRanking lists = new ListRanking(new CodedQuery(index.shared(), query));
    Candidates all = candidates(lists.query(), index.cells().size());
    ListScanner scanner = new ListScanner(lists, layers, fromCodes, all, () -> false);
    ScannedSegment segment = new ScannedSegment(index.cells(), store, SlotFilter.ALL, 0, 1);
    scanner.scan(0, index.cells().lists(), List.of(segment));
    return all.ranked();
  }

  public Calibrator.Outcome calibrate() throws IOException {
    GroundTruth truth =
        new GroundTruth(
            source(vectors),
            ModelTrainer.heldOut(vectors.rows()),
            index.model().space().centering(),
            Tuning.DEFAULT);
    truth.add(centered, 0, Workers.SERIAL);
    return new Calibrator(
            index, store, this, vectors::row, truth.queries(), Tuning.DEFAULT, Workers.SERIAL)
        .calibrate(0, SearchParameters.DEFAULT);
  }

  /** Minus half the squared distance. */
  double similarity(float[] query, int ordinal) {
    Matrix difference = new Matrix(1, query.length, query.clone());
    difference.addScaled(0, -1, vectors, ordinal);
    return -difference.squaredNorm(0) / 2;
  }
}
