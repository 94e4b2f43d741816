package io.github.qalpha.input.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.apache.lucene.util.IOUtils;

/**
 * The characters of a file, gzipped or not, in the encoding that its first bytes show. Bytes that
 * are not UTF-8 are replaced: a number is the same in every code page, and labels are not used.
 */
final class TextReader extends Reader {

  private static final char BYTE_ORDER_MARK = 0xFEFF;
  private static final int PEEKED_BYTES = 4;
  private static final int GZIP_BUFFER_BYTES = 1 << 13;

  private final FileChannel file;
  private final Reader decoded;
  private long characters;
  private long allowedUpTo = Long.MAX_VALUE;

  TextReader(Path path) throws IOException {
    file = FileChannel.open(path);
    try {
      PushbackInputStream bytes =
          new PushbackInputStream(Channels.newInputStream(file), PEEKED_BYTES);
      if (TextFiles.isGzipped(peek(bytes))) {
        bytes = new PushbackInputStream(gunzip(bytes), PEEKED_BYTES);
      }
      decoded = new InputStreamReader(bytes, charset(peek(bytes)));
    } catch (IOException e) {
      IOUtils.closeWhileHandlingException(file);
      throw explain(e);
    }
  }

  private static InputStream gunzip(InputStream packed) throws IOException {
    return new GZIPInputStream(packed, GZIP_BUFFER_BYTES);
  }

  private static String peek(PushbackInputStream in) throws IOException {
    byte[] start = in.readNBytes(PEEKED_BYTES);
    in.unread(start);
    return new String(start, ISO_8859_1);
  }

  /** By the byte-order mark, or else by the zero bytes of two Latin characters. */
  private static Charset charset(String start) {
    if (start.equals("\u00ff\u00fe\0\0")) {
      return Charset.forName("UTF-32LE");
    }
    if (start.equals("\0\0\u00fe\u00ff")) {
      return Charset.forName("UTF-32BE");
    }
    if (start.matches("(?s)\u00ff\u00fe.*|[^\0]\0[^\0]\0")) {
      return UTF_16LE;
    }
    return start.matches("(?s)\u00fe\u00ff.*|\0[^\0]\0[^\0]") ? UTF_16BE : UTF_8;
  }

  /** From here on, reading more than a row may hold is a fault. */
  void startRow() {
    allowedUpTo = characters + Limits.CHARACTERS;
  }

  long characters() {
    return characters;
  }

  @Override
  public int read(char[] buffer, int offset, int length) throws IOException {
    if (characters > allowedUpTo) {
      throw Fault.of(
          "it is longer than the limit of %,d characters; put each vector on a line of its own, and close every quote",
          Limits.CHARACTERS);
    }
    int kept = 0;
    while (kept == 0 && length > 0) {
      int count;
      try {
        count = decoded.read(buffer, offset, length);
      } catch (IOException e) {
        throw explain(e);
      }
      if (count < 0) {
        return -1;
      }
      characters += count;
      Limits.checkUnpacking(file.position(), (double) characters);
      // Files that were joined have marks in the middle too.
      for (int i = offset; i < offset + count; i++) {
        if (buffer[i] != BYTE_ORDER_MARK) {
          buffer[offset + kept++] = buffer[i];
        }
      }
    }
    return kept;
  }

  private static IOException explain(IOException e) {
    return e instanceof ZipException || e instanceof EOFException ? Fault.unreadable("gzip", e) : e;
  }

  @Override
  public void close() throws IOException {
    decoded.close();
  }
}
