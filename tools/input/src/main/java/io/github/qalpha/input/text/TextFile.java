package io.github.qalpha.input.text;

import static org.apache.commons.io.ByteOrderMark.UTF_16BE;
import static org.apache.commons.io.ByteOrderMark.UTF_16LE;
import static org.apache.commons.io.ByteOrderMark.UTF_32BE;
import static org.apache.commons.io.ByteOrderMark.UTF_32LE;
import static org.apache.commons.io.ByteOrderMark.UTF_8;

import io.github.qalpha.input.source.Limits;
import io.github.qalpha.input.source.Resources;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.Charsets;
import org.apache.commons.io.input.BOMInputStream;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.commons.io.input.CharacterFilterReader;

/**
 * Text, gzipped if its name says so. Bytes that do not fit the encoding are replaced: a number is
 * the same in every code page, and labels are not used.
 *
 * @param encoding for a file without a byte-order mark
 */
public record TextFile(Path path, Charset encoding) {
  private static final int BUFFER_BYTES = 1 << 13;

  public boolean isGzipped() {
    return path.toString().matches("(?is).*\\.gz");
  }

  Reader open(Resources resources) throws IOException {
    InputStream bytes = resources.add(Files.newInputStream(path));
    if (isGzipped()) {
      long packed = Files.size(path);
      bytes =
          BoundedInputStream.builder()
              .setInputStream(resources.add(new GZIPInputStream(bytes, BUFFER_BYTES)))
              .setMaxCount(Limits.unpackedBytes(packed))
              .setOnMaxCount((limit, count) -> Limits.checkUnpacking(packed, count + 1.0))
              .get();
    }
    BOMInputStream marked =
        BOMInputStream.builder()
            .setInputStream(bytes)
            .setByteOrderMarks(UTF_8, UTF_16LE, UTF_16BE, UTF_32LE, UTF_32BE)
            .get();
    Charset charset = Charsets.toCharset(marked.getBOMCharsetName(), encoding);
    // Files that were joined have marks in the middle too.
    return new CharacterFilterReader(new InputStreamReader(marked, charset), ByteOrderMark.UTF_BOM);
  }
}
