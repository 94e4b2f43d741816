package io.github.qalpha.input.text;

/** How a table's cells are set apart. Where two read a file equally well, the first is taken. */
enum Separator {
  TAB('\t'),
  /** As the Embedding Projector and shell tools write it: a quote is a character like any other. */
  TAB_WITHOUT_QUOTES('\t'),
  SEMICOLON(';'),
  PIPE('|'),
  COMMA(','),
  /** Runs of spaces and tabs, without quoting: GloVe, fastText and {@code numpy.savetxt}. */
  SPACES(' ');

  final char character;

  Separator(char character) {
    this.character = character;
  }
}
