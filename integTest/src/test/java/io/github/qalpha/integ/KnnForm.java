package io.github.qalpha.integ;

/** The ways to ask for neighbours. */
enum KnnForm {
  SECTION("'knn':{%s}"),
  QUERY("'query':{'knn':{%s}}"),
  RETRIEVER("'retriever':{'knn':{%s}}");

  private final String template;

  KnnForm(String template) {
    this.template = template;
  }

  /** The member of a search's body that asks for ten hits, with more parameters of the search. */
  String of(float[] query, String more) {
    return template.formatted(Index.knn(query) + more);
  }
}
