package io.github.qalpha.codec;

import static org.apache.lucene.index.VectorSimilarityFunction.COSINE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.StringField;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopDocs;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles and runs the examples of {@code docs/lucene.md}. */
class ManualTest {
  private static final int CHILDREN = 4;
  private static final List<float[]> VECTORS = Vectors.documents(2000, 384);
  private static final String PROGRAM =
      """
      import io.github.qalpha.codec.*;
      import org.apache.lucene.index.*;
      import org.apache.lucene.search.*;
      import org.apache.lucene.search.join.*;
      import org.apache.lucene.search.join.ScoreMode;

      public class Example {
        public static TopDocs run(IndexSearcher searcher, float[] vector) throws Exception {
          %s
          return top;
        }
      }
      """;

  @TempDir Path folder;

  @Test
  void nestedDocuments() throws Exception {
    ScoreDoc[] books = run("Nested documents");
    assertThat(books).hasSize(10).allMatch(book -> book.doc % (CHILDREN + 1) == CHILDREN);
    assertThat(books[0].doc).isEqualTo(CHILDREN);
  }

  @Test
  void aThreshold() throws Exception {
    ScoreDoc[] hits = run("A threshold");
    long above =
        VECTORS.stream().filter(v -> COSINE.compare(VECTORS.getFirst(), v) >= 0.75).count();
    assertThat(hits).hasSize((int) above).allMatch(hit -> hit.score >= 0.75);
    assertThat(hits[0].doc).isZero();
  }

  /** Searches for the first vector, with the first example under a heading. */
  private ScoreDoc[] run(String heading) throws Exception {
    String page = Files.readString(Path.of("../docs/lucene.md"));
    String example = page.split("### " + heading, -1)[1].split("```(java)?", -1)[1];
    Path source = Files.writeString(folder.resolve("Example.java"), PROGRAM.replace("%s", example));
    ToolProvider javac = ToolProvider.findFirst("javac").orElseThrow();
    assertThat(javac.run(System.out, System.err, "-proc:none", source.toString())).isZero();
    try (TrialIndex index = books();
        URLClassLoader loader = new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
      Object top =
          loader
              .loadClass("Example")
              .getMethod("run", IndexSearcher.class, float[].class)
              .invoke(null, new IndexSearcher(index.reader()), VECTORS.getFirst());
      return ((TopDocs) top).scoreDocs;
    }
  }

  private static TrialIndex books() throws IOException {
    TrialIndex index = new TrialIndex(new QalphaVectorsFormat(), COSINE);
    for (int first = 0; first < VECTORS.size(); first += CHILDREN) {
      List<Document> block = new ArrayList<>();
      for (int id = first; id < first + CHILDREN; id++) {
        block.add(index.document(id, VECTORS.get(id)));
      }
      block.add(new Document());
      block.getLast().add(new StringField("type", "book", Field.Store.NO));
      index.writer().addDocuments(block);
    }
    return index;
  }
}
