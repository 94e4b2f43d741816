package io.github.qalpha.core.math;

/** The normal equations {@code G w = b} of a small least-squares problem. */
public final class LeastSquares {
  /** The least share of a column that must be new for it to get a weight. */
  private static final double MIN_NOVELTY = 1e-4;

  private final int size;
  private final double[] gram;
  private final double[] targets;

  public LeastSquares(int size) {
    this.size = size;
    this.gram = new double[size * size];
    this.targets = new double[size];
  }

  /** Sets an entry of G, where {@code column <= row}. */
  public void setGram(int row, int column, double value) {
    gram[row * size + column] = value;
  }

  public void setTarget(int row, double value) {
    targets[row] = value;
  }

  public float diagonal(int row) {
    return (float) gram[row * size + row];
  }

  /** Joins another problem to this one, so that one solution serves both. */
  public void add(LeastSquares other) {
    for (int i = 0; i < gram.length; i++) {
      gram[i] += other.gram[i];
    }
    for (int i = 0; i < size; i++) {
      targets[i] += other.targets[i];
    }
  }

  /** The squared error of the weights at {@code offset}, less that of zero weights. */
  public double error(float[] weights, int offset) {
    double error = 0;
    for (int i = 0; i < size; i++) {
      double sum = gram[i * size + i] * weights[offset + i] / 2 - targets[i];
      for (int j = 0; j < i; j++) {
        sum += gram[i * size + j] * weights[offset + j];
      }
      error += 2 * weights[offset + i] * sum;
    }
    return error;
  }

  /** The best weights, by Cholesky's factorization. */
  public float[] solve() {
    double[] lower = new double[size * size];
    double[] solution = targets.clone();
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        double sum = gram[i * size + j];
        for (int k = 0; k < j; k++) {
          sum -= lower[i * size + k] * lower[j * size + k];
        }
        if (j < i) {
          lower[i * size + j] = sum / lower[j * size + j];
          solution[i] -= lower[i * size + j] * solution[j];
        } else {
          // A column that the earlier ones already span keeps a weight of zero.
          boolean independent = sum > MIN_NOVELTY * gram[i * size + i] && sum > 1e-24;
          lower[i * size + i] = independent ? Math.sqrt(sum) : Double.POSITIVE_INFINITY;
          solution[i] /= lower[i * size + i];
        }
      }
    }
    float[] weights = new float[size];
    for (int i = size - 1; i >= 0; i--) {
      for (int j = i + 1; j < size; j++) {
        solution[i] -= lower[j * size + i] * solution[j];
      }
      solution[i] /= lower[i * size + i];
      weights[i] = (float) solution[i];
    }
    return weights;
  }
}
