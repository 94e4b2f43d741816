package io.github.qalpha.core.kernel;

import java.lang.System.Logger.Level;
import java.util.Optional;

/** Picks the kernels for this JVM, and says why when they are the slow ones. */
final class KernelChoice {
  private KernelChoice() {}

  static Kernels choose() {
    Optional<String> obstacle = obstacle();
    if (obstacle.isEmpty()) {
      return new PanamaKernels();
    }
    System.getLogger("io.github.qalpha")
        .log(
            Level.WARNING,
            "Qalpha uses scalar kernels, which are several times slower: " + obstacle.get());
    return new ScalarKernels();
  }

  private static Optional<String> obstacle() {
    Optional<Module> vectorApi = ModuleLayer.boot().findModule("jdk.incubator.vector");
    if (vectorApi.isEmpty()) {
      return Optional.of("start Java with --add-modules jdk.incubator.vector.");
    }
    KernelChoice.class.getModule().addReads(vectorApi.get());
    String mode = System.getProperty("java.vm.info", "");
    if (mode.contains("emulated-client") || mode.contains("interpreted")) {
      return Optional.of("vector code needs the C2 compiler; drop -Xint or -XX:TieredStopAtLevel.");
    }
    // Narrower x86 machines lack fused multiply-add, which the Vector API then emulates slowly.
    int neededBits = System.getProperty("os.arch", "").equals("aarch64") ? 128 : 256;
    return PanamaKernels.bits() >= neededBits
        ? Optional.empty()
        : Optional.of("this processor has neither AVX2 nor NEON.");
  }
}
