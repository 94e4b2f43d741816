package io.github.qalpha.core.model;

import io.github.qalpha.core.math.Grid;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.SafeDot;
import io.github.qalpha.core.math.Sampling;
import io.github.qalpha.core.math.StoredRows;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.options.NormStorage;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.partition.InvertedFile;
import io.github.qalpha.core.quantizer.GaussianAtoms;
import io.github.qalpha.core.quantizer.Quantizer;
import io.github.qalpha.core.transform.Centering;
import io.github.qalpha.core.transform.HadamardRotation;
import io.github.qalpha.core.transform.Metric;
import io.github.qalpha.core.transform.Rotation;
import java.util.Random;

/**
 * A model that costs next to nothing to make: a mean, a random rotation and {@link GaussianAtoms}.
 * It has one list, and longer codes than a trained one.
 */
public final class UntrainedModel {
  private static final int SAMPLE = 256;

  /** A mean may be so many times as far from the origin as the vectors are from it. */
  private static final double NEAR_ORIGIN = 3;

  private static final double MEAN_ROUNDING = 1e-3;

  private UntrainedModel() {}

  public static Model of(VectorSource vectors, Metric metric) {
    Matrix sample = vectors.read(Sampling.spread(vectors.size(), SAMPLE, new Random(0)));
    Centering own = Centering.of(sample, metric, true);
    int dimensions = own.dimensions();
    double squaredOffset = SafeDot.of(own.center(), own.center());
    Rotation rotation = HadamardRotation.random(dimensions, new Random(0));
    CodeSpace space = new CodeSpace(own, rotation, InvertedFile.single(dimensions));
    if (metric != Metric.INNER_PRODUCT && Math.sqrt(squaredOffset) <= NEAR_ORIGIN * own.scale()) {
      // With the mean as a centroid, segments differ in nothing that a query's table depends on.
      double length = Math.sqrt(squaredOffset + own.scale() * own.scale());
      Centering common =
          new Centering(
              metric,
              new float[dimensions],
              Math.scalb(1.0, Math.getExponent(length * Math.sqrt(2))));
      Matrix mean = new Matrix(1, dimensions, own.center().clone());
      new Centering(Metric.EUCLIDEAN, common.center(), common.scale())
          .apply(mean)
          .setRow(0, rotation.apply(mean.values()));
      Matrix centroid = Grid.round(mean, MEAN_ROUNDING * Math.pow(own.scale() / common.scale(), 2));
      space =
          new CodeSpace(
              common, rotation, new InvertedFile(new StoredRows.Floats(centroid), new float[0]));
    }
    Quantizer quantizer = GaussianAtoms.quantizer(dimensions, GaussianAtoms.m(dimensions));
    Norms norms = new Norms(NormStorage.FLOAT, new float[0]);
    Model unmeasured =
        new Model(Options.AUTO, 0, space, quantizer, norms, Fit.UNMEASURED, Fit.UNMEASURED);
    Matrix few = sample.select(Sampling.spread(sample.rows(), SAMPLE / 4, new Random(0)));
    Fit fit = new ModelEncoder(unmeasured).fit(space.centering().apply(few), Workers.SERIAL);
    float aroundMean = (float) Math.pow(own.scale() / space.centering().scale(), 2);
    return new Model(
        Options.AUTO,
        0,
        space,
        quantizer,
        norms,
        fit,
        new Fit(fit.meanError(), fit.medianError(), fit.highError(), aroundMean));
  }
}
