package io.github.qalpha.codec;

import static io.github.qalpha.codec.TrialIndex.FIELD;
import static org.apache.lucene.index.VectorSimilarityFunction.DOT_PRODUCT;
import static org.apache.lucene.index.VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.qalpha.core.QalphaOptions;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.zip.CRC32;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexFormatTooNewException;
import org.apache.lucene.index.IndexFormatTooOldException;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Damaged files are reported as corrupt, promptly and without large allocations. */
@Timeout(120)
class DamageTest {
  private static final List<float[]> DOCUMENTS = Vectors.documents(120, 6);
  private static final int FOOTER = CodecUtil.footerLength();

  private final Random random = new Random(1);

  private static QalphaModel model(String options) {
    return QalphaModel.train(DOCUMENTS, MAXIMUM_INNER_PRODUCT, QalphaOptions.parse(options));
  }

  private static Map<String, byte[]> indexFiles(KnnVectorsFormat format) throws IOException {
    List<float[]> sparse = new ArrayList<>(DOCUMENTS);
    sparse.set(3, null);
    Map<String, byte[]> files = new TreeMap<>();
    try (TrialIndex index = new TrialIndex(format, DOT_PRODUCT).add(sparse)) {
      for (String name : index.directory().listAll()) {
        try (IndexInput in = index.directory().openInput(name, IOContext.READONCE)) {
          files.put(name, new byte[(int) in.length()]);
          in.readBytes(files.get(name), 0, (int) in.length());
        }
      }
    }
    return files;
  }

  private static void openAndSearch(Map<String, byte[]> files, String damaged, byte[] content)
      throws IOException {
    try (Directory directory = new ByteBuffersDirectory()) {
      for (String name : files.keySet()) {
        try (IndexOutput out = directory.createOutput(name, IOContext.DEFAULT)) {
          byte[] bytes = name.equals(damaged) ? content : files.get(name);
          out.writeBytes(bytes, bytes.length);
        }
      }
      try (DirectoryReader reader = DirectoryReader.open(directory)) {
        reader.leaves().get(0).reader().checkIntegrity();
        assertThat(
                new IndexSearcher(reader)
                    .search(new KnnFloatVectorQuery(FIELD, DOCUMENTS.get(0), 5), 5)
                    .scoreDocs)
            .hasSizeLessThanOrEqualTo(5);
      }
    }
  }

  private byte[] flipped(byte[] bytes, int position) {
    byte[] damaged = bytes.clone();
    damaged[position] ^=
        (byte) (random.nextBoolean() ? 1 << random.nextInt(8) : 1 + random.nextInt(255));
    return damaged;
  }

  /** So that the damage reaches the parser. */
  private static byte[] withRightChecksum(byte[] bytes) {
    CRC32 checksum = new CRC32();
    checksum.update(bytes, 0, bytes.length - Long.BYTES);
    ByteBuffer.wrap(bytes).putLong(bytes.length - Long.BYTES, checksum.getValue());
    return bytes;
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "raw=off", "raw=int8"})
  void everyFlippedOrMissingByteIsCorruption(String storage) throws IOException {
    Map<String, byte[]> files = indexFiles(QalphaVectorsFormat.of(model("lists=3"), storage));
    List<String> ours =
        files.keySet().stream().filter(name -> name.contains(QalphaVectorsFormat.NAME)).toList();
    assertThat(ours).hasSize(4);
    for (String name : ours) {
      byte[] bytes = files.get(name);
      openAndSearch(files, name, bytes);
      for (int at = 0; at < bytes.length; at += at < 200 || at > bytes.length - 100 ? 1 : 7) {
        for (byte[] damaged : List.of(flipped(bytes, at), Arrays.copyOf(bytes, at))) {
          assertThatThrownBy(() -> openAndSearch(files, name, damaged), "%s at %d", name, at)
              .as("%s at %d", name, at)
              .isInstanceOf(CorruptIndexException.class);
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "lists=3|auto",
        "lists=1|raw=bfloat16",
        "rvq,m=2,k=4,p=2,lists=2|prune=2",
        "opq,m=2,k=4,p=4,imi=2,norm=exact|auto"
      })
  void metadataWithARightChecksumIsSearchedOrRefused(String training, String search)
      throws IOException {
    Map<String, byte[]> files = indexFiles(QalphaVectorsFormat.of(model(training), search));
    String name =
        files.keySet().stream().filter(file -> file.endsWith(".vemq")).findFirst().orElseThrow();
    int refused = 0;
    for (int at = 0; at < files.get(name).length - FOOTER; at++) {
      byte[] damaged = withRightChecksum(flipped(files.get(name), at));
      Throwable failure = catchThrowable(() -> openAndSearch(files, name, damaged));
      if (failure != null) {
        assertThat(failure)
            .as("at %d", at)
            .isInstanceOfAny(
                CorruptIndexException.class,
                IndexFormatTooNewException.class,
                IndexFormatTooOldException.class);
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(100);
  }

  @ParameterizedTest
  @ValueSource(strings = {"lists=3", "rvq,m=2,k=4,p=2", "opq,m=2,k=4,p=4,imi=2"})
  void aDamagedModelIsRefused(String options) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    model(options).write(out);
    byte[] bytes = out.toByteArray();
    for (int at = 0; at < bytes.length; at++) {
      for (byte[] damaged : List.of(flipped(bytes, at), Arrays.copyOf(bytes, at))) {
        assertThatThrownBy(() -> QalphaModel.read(new ByteArrayInputStream(damaged)))
            .isInstanceOf(CorruptIndexException.class);
      }
      byte[] disguised = withRightChecksum(flipped(bytes, at));
      Throwable failure =
          catchThrowable(
              () -> QalphaVectorsFormat.of(QalphaModel.read(new ByteArrayInputStream(disguised))));
      if (failure != null) {
        assertThat(failure)
            .as("at %d", at)
            .isInstanceOfAny(
                CorruptIndexException.class,
                IndexFormatTooNewException.class,
                IndexFormatTooOldException.class);
      }
    }
  }
}
