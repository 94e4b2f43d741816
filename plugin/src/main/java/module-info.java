/** The Elasticsearch plugin. It has no Java API. */
module io.github.qalpha.elasticsearch {
  requires static org.jspecify;
  requires io.github.qalpha.codec;
  requires io.github.qalpha.core;
  requires org.apache.lucene.core;
  requires org.elasticsearch.base;
  requires org.elasticsearch.logging;
  requires org.elasticsearch.server;
  requires org.elasticsearch.xcontent;

  exports io.github.qalpha.elasticsearch to
      org.elasticsearch.server;
}
