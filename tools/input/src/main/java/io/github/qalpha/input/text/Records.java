package io.github.qalpha.input.text;

import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import io.github.qalpha.input.source.NumberList;
import io.github.qalpha.input.source.Numbers;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** The records of a table as trimmed cells, without those that are blank. */
final class Records implements Closeable {
  private final TextReader text;
  private final Separator separator;
  private final CSVParser parser;
  private final Iterator<CSVRecord> records;
  private long line;

  Records(Path path, Separator separator) throws IOException {
    this.separator = separator;
    text = new TextReader(path);
    boolean quoted = separator != Separator.SPACES && separator != Separator.TAB_WITHOUT_QUOTES;
    parser =
        CSVFormat.RFC4180
            .builder()
            .setDelimiter(separator == Separator.SPACES ? '\t' : separator.character)
            .setQuote(quoted ? Character.valueOf('"') : null)
            .setIgnoreSurroundingSpaces(quoted)
            .get()
            .parse(text);
    records = parser.iterator();
  }

  /** The next record, or null at the end. */
  @Nullable List<String> next() throws IOException {
    try {
      text.startRow();
      while (true) {
        line = parser.getCurrentLineNumber() + 1;
        if (!records.hasNext()) {
          return null;
        }
        String[] values = records.next().values();
        List<String> cells = separator == Separator.SPACES ? words(values) : trimmed(values);
        if (cells.size() > Limits.CELLS) {
          throw Fault.of(
              "it has more cells than the limit of %,d; put each vector on a line of its own",
              Limits.CELLS);
        }
        if (!cells.stream().allMatch(String::isEmpty)) {
          List<String> joined = joinLists(cells);
          return separator == Separator.SPACES ? joinLabel(joined) : joined;
        }
      }
    } catch (UncheckedIOException e) {
      if (e.getCause() instanceof CSVException) {
        throw new Fault(
            "a quote is not closed where its cell ends, or the file is cut off; close it, and double the quotes within a cell");
      }
      throw e.getCause();
    }
  }

  /** The line on which the last record, or the attempt to read one, started. */
  long line() {
    return line;
  }

  long characters() {
    return text.characters();
  }

  private static List<String> trimmed(String[] values) {
    List<String> cells = new ArrayList<>(values.length);
    for (String value : values) {
      cells.add(value.strip());
    }
    return cells;
  }

  /** Other blanks, such as a no-break space, are words in GloVe and fastText. */
  private static List<String> words(String[] values) {
    List<String> words = new ArrayList<>();
    for (String value : values) {
      for (String word : value.split(" ", -1)) {
        if (!word.isEmpty()) {
          words.add(word);
        }
      }
    }
    return words;
  }

  /** Puts together again a list in brackets that was written without quotes. */
  private List<String> joinLists(List<String> cells) {
    List<String> joined = new ArrayList<>(cells.size());
    int opening = -1;
    for (String cell : cells) {
      joined.add(cell);
      if (cell.startsWith("[") && !cell.contains("]")) {
        opening = joined.size() - 1;
      } else if (opening >= 0 && cell.endsWith("]")) {
        List<String> parts = joined.subList(opening, joined.size());
        String list = String.join(String.valueOf(separator.character), parts);
        if (NumberList.isBracketed(list) && NumberList.length(list) > 0) {
          parts.clear();
          joined.add(list);
        }
        opening = -1;
      }
    }
    return joined;
  }

  /** A label may be several words, as some in GloVe are. */
  private static List<String> joinLabel(List<String> words) {
    int end = 1;
    while (end < words.size() && !isValue(words.get(end))) {
      end++;
    }
    if (end > 1 && end < words.size()) {
      List<String> label = words.subList(0, end);
      String joined = String.join(" ", label);
      label.clear();
      label.add(joined);
    }
    return words;
  }

  private static boolean isValue(String word) {
    return Numbers.parse(word, '.') != null
        || Numbers.isDecimal(word, ',')
        || NumberList.isBracketed(word);
  }

  @Override
  public void close() throws IOException {
    parser.close();
  }
}
