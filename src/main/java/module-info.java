/** Quantizers, coarse partitions, lookup tables and scan kernels. Only the options are API. */
@SuppressWarnings("module") // The codec is compiled later, so it cannot be seen from here.
module io.github.qalpha.core {
  requires jdk.management;
  requires static jdk.incubator.vector;
  requires static org.jspecify;

  exports io.github.qalpha.core;
  exports io.github.qalpha.core.calibration to
      io.github.qalpha.codec;
  exports io.github.qalpha.core.kernel to
      io.github.qalpha.codec;
  exports io.github.qalpha.core.math to
      io.github.qalpha.codec;
  exports io.github.qalpha.core.model to
      io.github.qalpha.codec;
  exports io.github.qalpha.core.options to
      io.github.qalpha.codec;
  exports io.github.qalpha.core.partition to
      io.github.qalpha.codec;
  exports io.github.qalpha.core.quantizer to
      io.github.qalpha.codec;
  exports io.github.qalpha.core.scan to
      io.github.qalpha.codec;
  exports io.github.qalpha.core.stop to
      io.github.qalpha.codec;
  exports io.github.qalpha.core.search to
      io.github.qalpha.codec;
  exports io.github.qalpha.core.transform to
      io.github.qalpha.codec;
}
