package io.github.qalpha.harness;

import java.io.IOException;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Array;
import java.util.Optional;

/**
 * The two calls that evict a file on 64-bit Linux. They are bound by reflection, since the foreign
 * function API is a preview in Java 21, for which these classes are compiled.
 */
final class LibC {
  /** Both MADV_DONTNEED and POSIX_FADV_DONTNEED. */
  private static final int DONT_NEED = 4;

  private final MethodHandle madvise;
  private final MethodHandle fadvise;

  LibC() throws ReflectiveOperationException {
    madvise = bind("madvise", "JAVA_LONG", "JAVA_LONG", "JAVA_INT");
    fadvise = bind("posix_fadvise", "JAVA_INT", "JAVA_LONG", "JAVA_LONG", "JAVA_INT");
  }

  /** Unmaps a mapping's pages, which the next access maps again. */
  void release(long address, long length) throws IOException {
    call("madvise", madvise, address, length, DONT_NEED);
  }

  /** Drops from the page cache those pages of a file that nothing maps. */
  void drop(int descriptor) throws IOException {
    call("posix_fadvise", fadvise, descriptor, 0L, 0L, DONT_NEED);
  }

  private static void call(String name, MethodHandle function, Object... arguments)
      throws IOException {
    Object status;
    try {
      status = function.invokeWithArguments(arguments);
    } catch (Throwable e) {
      throw new IOException("could not call " + name, e);
    }
    if (!status.equals(0)) {
      throw new IOException(name + " failed with status " + status);
    }
  }

  private static MethodHandle bind(String name, String... parameters)
      throws ReflectiveOperationException {
    Object linker = type("Linker").getMethod("nativeLinker").invoke(null);
    Object library = type("Linker").getMethod("defaultLookup").invoke(linker);
    Optional<?> address =
        (Optional<?>) type("SymbolLookup").getMethod("find", String.class).invoke(library, name);

    Object layouts = Array.newInstance(type("MemoryLayout"), parameters.length);
    for (int i = 0; i < parameters.length; i++) {
      Array.set(layouts, i, layout(parameters[i]));
    }
    Object signature =
        type("FunctionDescriptor")
            .getMethod("of", type("MemoryLayout"), layouts.getClass())
            .invoke(null, layout("JAVA_INT"), layouts);

    Object noOptions = Array.newInstance(type("Linker$Option"), 0);
    return (MethodHandle)
        type("Linker")
            .getMethod(
                "downcallHandle",
                type("MemorySegment"),
                type("FunctionDescriptor"),
                noOptions.getClass())
            .invoke(
                linker,
                address.orElseThrow(() -> new NoSuchMethodException(name)),
                signature,
                noOptions);
  }

  private static Object layout(String name) throws ReflectiveOperationException {
    return type("ValueLayout").getField(name).get(null);
  }

  private static Class<?> type(String name) throws ClassNotFoundException {
    return Class.forName("java.lang.foreign." + name);
  }
}
