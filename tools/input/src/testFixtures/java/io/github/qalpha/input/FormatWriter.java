package io.github.qalpha.input;

import static io.github.qalpha.input.TestVectors.littleEndian;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;

/** Writes one set of vectors in every format that Java can write. */
public record FormatWriter(Path folder, List<float[]> vectors) {
  public List<Path> all() throws IOException {
    List<Path> all = new ArrayList<>(binary());
    all.addAll(text());
    all.addAll(List.of(hdf5(), raw(), index(), shards()));
    return all;
  }

  /** The binary formats whose parsers are ours. */
  List<Path> binary() throws IOException {
    int bytes = values().length;
    String header =
        "{\"__metadata__\":{\"format\":\"pt\"},\"v\":{\"dtype\":\"F32\",\"shape\":[%s,%s],\"data_offsets\":[0,%s]}}"
            .formatted(vectors.size(), dimensions(), bytes);
    byte[] fbin =
        littleEndian(8 + bytes).putInt(vectors.size()).putInt(dimensions()).put(values()).array();
    float[] flat = new float[bytes / 4];
    littleEndian(bytes).put(values()).flip().asFloatBuffer().get(flat);
    Path npy =
        TestVectors.npy(
            folder.resolve("a.npy"),
            "(%s, %s)".formatted(vectors.size(), dimensions()),
            false,
            flat);
    try (ZipOutputStream zip =
        new ZipOutputStream(Files.newOutputStream(folder.resolve("a.npz")))) {
      ZipEntry entry = new ZipEntry("arr_0.npy");
      entry.setTime(0);
      zip.putNextEntry(entry);
      Files.copy(npy, zip);
    }
    return List.of(
        TestVectors.fvecs(folder.resolve("a.fvecs"), vectors),
        npy,
        folder.resolve("a.npz"),
        Files.write(folder.resolve("a.fbin"), fbin),
        Files.write(folder.resolve("diskann.bin"), fbin),
        safetensors(folder.resolve("a.safetensors"), header, values()));
  }

  List<Path> text() throws IOException {
    String names = IntStream.range(0, dimensions()).mapToObj(d -> "e" + d).collect(joining(","));
    String records = lines(i -> "{\"id\": %s, \"v\": [%s]}".formatted(i, row(i, ", ")));
    String hits =
        lines(i -> "{\"_source\": {\"v\": [%s]}, \"sort\": [0.5, 1]},".formatted(row(i, ",")));
    return List.of(
        write("records.jsonl", records),
        write(
            "bare.json",
            "[" + lines(i -> "[" + row(i, ",") + "]").strip().replace('\n', ',') + "]"),
        write("ids.json", "{" + lines(i -> "\"id%s\": [%s],".formatted(i, row(i, ","))) + "}"),
        write("bulk.ndjson", records.replace("{\"id", "{\"index\": {}}\n{\"id")),
        write("response.json", "{\"hits\": {\"hits\": [" + hits + "]}}"),
        write("wide.csv", "," + names + "\n" + lines(i -> i + "," + row(i, ","))),
        write("german.csv", lines(i -> row(i, ";").replace('.', ','))),
        write("lists.csv", "text,v\n" + lines(i -> "\"a, b\",\"[" + row(i, ", ") + "]\"")),
        write("printed.tsv", lines(i -> i + "\t\"[ " + row(i, "\n ") + " ]\"")),
        write("glove.txt", lines(i -> "word " + row(i, " "))),
        write(
            "fasttext.vec",
            vectors.size()
                + " "
                + dimensions()
                + "\n"
                + lines(i -> i * 7 + " " + row(i, " ") + " ")),
        Files.writeString(folder.resolve("excel.txt"), lines(i -> row(i, "\t") + "\r"), UTF_16),
        gzip(folder.resolve("records.jsonl.gz"), records, 1));
  }

  private Path hdf5() {
    try (WritableHdfFile out = HdfFile.write(folder.resolve("a.h5"))) {
      out.putGroup("texts").putDataset("v", vectors.toArray(float[][]::new));
    }
    return folder.resolve("a.h5");
  }

  private Path raw() throws IOException {
    return Files.write(folder.resolve("a.f32"), values());
  }

  private Path index() throws IOException {
    IndexWriterConfig config =
        new IndexWriterConfig()
            .setMaxBufferedDocs(1 + vectors.size() / 3)
            .setMergePolicy(NoMergePolicy.INSTANCE);
    try (Directory directory = FSDirectory.open(folder.resolve("index"));
        IndexWriter writer = new IndexWriter(directory, config)) {
      for (float[] vector : vectors) {
        writer.addDocument(
            List.of(new KnnFloatVectorField("v", vector, VectorSimilarityFunction.EUCLIDEAN)));
      }
    }
    return folder.resolve("index");
  }

  private Path shards() throws IOException {
    Path shards = Files.createDirectory(folder.resolve("shards"));
    for (int part = 0; part < 12; part++) {
      TestVectors.fvecs(
          shards.resolve("part-" + part + ".fvecs"),
          vectors.subList(part * vectors.size() / 12, (part + 1) * vectors.size() / 12));
    }
    return shards;
  }

  static Path safetensors(Path file, String header, byte[] data) throws IOException {
    byte[] json = header.getBytes(UTF_8);
    return Files.write(
        file,
        littleEndian(8 + json.length + data.length)
            .putLong(json.length)
            .put(json)
            .put(data)
            .array());
  }

  public static Path gzip(Path file, String text, int copies) throws IOException {
    byte[] bytes = text.getBytes(UTF_8);
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
      for (int i = 0; i < copies; i++) {
        out.write(bytes);
      }
    }
    return file;
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private int dimensions() {
    return vectors.getFirst().length;
  }

  private byte[] values() {
    byte[] bytes = new byte[4 * vectors.size() * dimensions()];
    vectors.forEach(ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer()::put);
    return bytes;
  }

  private String lines(IntFunction<String> line) {
    return IntStream.range(0, vectors.size()).mapToObj(line).collect(joining("\n", "", "\n"));
  }

  private String row(int row, String separator) {
    float[] vector = vectors.get(row);
    return IntStream.range(0, vector.length)
        .mapToObj(d -> Float.toString(vector[d]))
        .collect(joining(separator));
  }
}
