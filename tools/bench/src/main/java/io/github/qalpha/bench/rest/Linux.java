package io.github.qalpha.bench.rest;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Array;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;

/**
 * The calls that evict another process's file pages on 64-bit Linux. They are bound by reflection,
 * since the foreign function API is a preview in Java 21, for which this class is compiled.
 */
final class Linux {
  private static final long PIDFD_OPEN = 434;
  private static final long PROCESS_MADVISE = 440;
  private static final long MADV_PAGEOUT = 21;
  private static final long POSIX_FADV_DONTNEED = 4;
  private static final long READ_ONLY = 0;
  private static final int MAX_ARGUMENTS = 6;
  private static final int MAX_PATH_BYTES = 4096;

  private final MethodHandle syscall = bind("syscall");
  private final MethodHandle open = bind("open");
  private final MethodHandle close = bind("close");
  private final MethodHandle fadvise = bind("posix_fadvise");
  private final ByteBuffer scratch =
      ByteBuffer.allocateDirect(MAX_PATH_BYTES).order(ByteOrder.nativeOrder());
  private final long scratchAddress = addressOf(scratch);

  Linux() throws ReflectiveOperationException {}

  /** Takes pages out of a process's mapping. It needs {@code CAP_SYS_NICE}. */
  void pageOut(long pid, long address, long length) throws IOException {
    scratch.clear().putLong(address).putLong(length);
    int process = call("pidfd_open", syscall, PIDFD_OPEN, pid);
    try {
      call("process_madvise", syscall, PROCESS_MADVISE, process, scratchAddress, 1, MADV_PAGEOUT);
    } finally {
      call("close", close, process);
    }
  }

  /** Drops from the page cache the pages of a range that nothing maps. */
  void drop(Path file, long offset, long length) throws IOException {
    scratch.clear().put(file.toString().getBytes(UTF_8)).put((byte) 0);
    int descriptor = call("open", open, scratchAddress, READ_ONLY);
    try {
      if (call("posix_fadvise", fadvise, descriptor, offset, length, POSIX_FADV_DONTNEED) != 0) {
        throw new IOException("posix_fadvise failed on " + file);
      }
    } finally {
      call("close", close, descriptor);
    }
  }

  private static int call(String name, MethodHandle function, long... arguments)
      throws IOException {
    int result;
    try {
      long[] padded = Arrays.copyOf(arguments, MAX_ARGUMENTS);
      result = (Integer) function.invokeWithArguments(Arrays.stream(padded).boxed().toList());
    } catch (Throwable e) {
      throw new IOException("could not call " + name, e);
    }
    if (result < 0) {
      throw new IOException(name + " failed; cold reads need Linux 5.10 or newer, and root");
    }
    return result;
  }

  /** Arguments go in registers, where a function ignores those that it does not take. */
  private static MethodHandle bind(String name) throws ReflectiveOperationException {
    Object linker = type("Linker").getMethod("nativeLinker").invoke(null);
    Object libc = type("Linker").getMethod("defaultLookup").invoke(linker);
    var symbol =
        (Optional<?>) type("SymbolLookup").getMethod("find", String.class).invoke(libc, name);
    var parameters = (Object[]) Array.newInstance(type("MemoryLayout"), MAX_ARGUMENTS);
    Arrays.fill(parameters, type("ValueLayout").getField("JAVA_LONG").get(null));
    Object signature =
        type("FunctionDescriptor")
            .getMethod("of", type("MemoryLayout"), parameters.getClass())
            .invoke(null, type("ValueLayout").getField("JAVA_INT").get(null), parameters);
    Object options = Array.newInstance(type("Linker$Option"), 0);
    return (MethodHandle)
        type("Linker")
            .getMethod(
                "downcallHandle",
                type("MemorySegment"),
                type("FunctionDescriptor"),
                options.getClass())
            .invoke(linker, symbol.orElseThrow(), signature, options);
  }

  private static long addressOf(ByteBuffer direct) throws ReflectiveOperationException {
    Object segment = type("MemorySegment").getMethod("ofBuffer", Buffer.class).invoke(null, direct);
    return (Long) type("MemorySegment").getMethod("address").invoke(segment);
  }

  private static Class<?> type(String name) throws ClassNotFoundException {
    return Class.forName("java.lang.foreign." + name);
  }
}
