/** The Elasticsearch plugin. It has no Java API. */
module io.github.qalpha.elasticsearch {
  requires static org.jspecify;
  requires io.github.qalpha.codec;
  requires io.github.qalpha.core;
  requires org.apache.lucene.core;
  requires org.apache.lucene.join;
  requires org.elasticsearch.base;
  requires org.elasticsearch.logging;
  requires org.elasticsearch.server;
  requires org.elasticsearch.xcontent;

  exports io.github.qalpha.elasticsearch to
      org.elasticsearch.server;
  exports io.github.qalpha.elasticsearch.recall to
      org.elasticsearch.server;
}
