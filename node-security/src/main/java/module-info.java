/** Stands in for a module that X-Pack requires and that Elastic does not publish. */
module org.elasticsearch.xcore.templates {
  exports org.elasticsearch.xpack.core.template.resources;
}
