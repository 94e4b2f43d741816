package io.github.qalpha.input.text;

import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import io.github.qalpha.input.source.NumberList;
import io.github.qalpha.input.source.Numbers;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.apache.commons.io.input.ProxyReader;

/** The records of a table as trimmed cells, without those that are blank. */
final class Records {
  /** Stands for runs of spaces and tabs, without quoting: GloVe, fastText and numpy.savetxt. */
  private static final char SPACES = ' ';

  private static final Pattern OPENS = Pattern.compile("[\\[{][^\\]}]*+");

  private final char separator;
  private final CSVParser parser;
  private final Iterator<CSVRecord> records;
  private long line;
  private long recordCharacters;

  Records(Reader text, char separator) throws IOException {
    this.separator = separator;
    Reader limited =
        new ProxyReader(text) {
          @Override
          protected void afterRead(int count) throws Fault {
            recordCharacters += count;
            if (recordCharacters > Limits.CHARACTERS) {
              throw Fault.of(
                  "it is longer than the limit of %,d characters; put each vector on a line of its own, and close every quote",
                  Limits.CHARACTERS);
            }
          }
        };
    CSVFormat.Builder format = CSVFormat.RFC4180.builder().setDelimiter(separator);
    parser =
        (separator == SPACES ? format.setQuote(null) : format.setIgnoreSurroundingSpaces(true))
            .get()
            .parse(limited);
    records = parser.iterator();
  }

  /** The next record, which is empty at the end. */
  List<String> next() throws IOException {
    try {
      recordCharacters = 0;
      for (line = parser.getCurrentLineNumber() + 1;
          records.hasNext();
          line = parser.getCurrentLineNumber() + 1) {
        CSVRecord record = records.next();
        // Other blanks, such as a no-break space, are words in GloVe and fastText.
        List<String> cells =
            separator == SPACES
                ? record.stream()
                    .flatMap(cell -> Stream.of(cell.split("\t")))
                    .filter(word -> !word.isEmpty())
                    .toList()
                : record.stream().map(String::strip).toList();
        if (!cells.stream().allMatch(String::isEmpty)) {
          return separator == SPACES ? joinLabel(joinLists(cells)) : joinLists(cells);
        }
      }
      return List.of();
    } catch (UncheckedIOException e) {
      throw e.getCause() instanceof CSVException
          ? new Fault(
              "a quote is not closed where its cell ends, or the file is cut off; close it, and double the quotes within a cell")
          : e.getCause();
    }
  }

  /** The line on which the last record, or the attempt to read one, started. */
  long line() {
    return line;
  }

  /** Puts together again a list in brackets that was written without quotes. */
  private List<String> joinLists(List<String> cells) {
    List<String> joined = new ArrayList<>(cells.size());
    int opening = -1;
    for (String cell : cells) {
      joined.add(cell);
      if (OPENS.matcher(cell).matches()) {
        opening = joined.size() - 1;
      } else if (opening >= 0 && (cell.endsWith("]") || cell.endsWith("}"))) {
        List<String> parts = joined.subList(opening, joined.size());
        String list = String.join(String.valueOf(separator), parts);
        if (NumberList.length(list) > 0) {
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
    while (end < words.size()
        && !Numbers.isDecimal(words.get(end))
        && !words.get(end).matches("(?is)-?(nan|inf)|\\[.*\\d.*")) {
      end++;
    }
    if (end < words.size()) {
      words.set(0, String.join(" ", words.subList(0, end)));
      words.subList(1, end).clear();
    }
    return words;
  }
}
