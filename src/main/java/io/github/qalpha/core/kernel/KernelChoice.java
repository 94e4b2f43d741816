package io.github.qalpha.core.kernel;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.System.Logger.Level;
import java.lang.management.ManagementFactory;
import java.util.Optional;

/**
 * Picks the kernels for this JVM, and says why when they are the slow ones. Vector code that is not
 * compiled to vector instructions is thousands of times slower than plain loops.
 */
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
            "Qalpha uses scalar kernels, which are many times slower: " + obstacle.get());
    return new ScalarKernels();
  }

  private static Optional<String> obstacle() {
    Optional<Module> vectorApi = ModuleLayer.boot().findModule("jdk.incubator.vector");
    if (vectorApi.isEmpty()) {
      return Optional.of("start Java with --add-modules jdk.incubator.vector.");
    }
    KernelChoice.class.getModule().addReads(vectorApi.get());
    if (ModuleLayer.boot().findModule("jdk.management").isEmpty()) {
      return Optional.of("add the module jdk.management, which tells what this JVM can compile.");
    }
    if (flag("TieredStopAtLevel").isEmpty()) {
      return Optional.of("vector code needs a HotSpot JVM, such as OpenJDK's.");
    }
    if (is("UseJVMCICompiler", "true")) {
      return Optional.of("vector code needs the C2 compiler; add -XX:-UseJVMCICompiler.");
    }
    if (is("UseCompiler", "false")
        || System.getProperty("java.vm.info", "").contains("emulated-client")
        || (is("TieredCompilation", "true") && !is("TieredStopAtLevel", "4"))) {
      return Optional.of("vector code needs the C2 compiler; drop -Xint or -XX:TieredStopAtLevel.");
    }
    if (!is("UseFMA", "true")) {
      return Optional.of(
          "vector code needs fused multiply-add, which this processor lacks or -XX:-UseFMA forbids.");
    }
    boolean wideEnough =
        System.getProperty("os.arch", "").equals("aarch64")
            || flag("UseAVX").filter(level -> Integer.parseInt(level) >= 2).isPresent();
    return wideEnough && Integer.parseInt(flag("MaxVectorSize").orElse("0")) >= 16
        ? Optional.empty()
        : Optional.of("this JVM uses neither AVX2 nor NEON.");
  }

  private static boolean is(String name, String value) {
    return flag(name).filter(value::equals).isPresent();
  }

  /** Nothing if this JVM has no such flag. */
  private static Optional<String> flag(String name) {
    try {
      return Optional.ofNullable(ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class))
          .map(hotSpot -> hotSpot.getVMOption(name).getValue());
    } catch (IllegalArgumentException unknown) {
      return Optional.empty();
    }
  }
}
