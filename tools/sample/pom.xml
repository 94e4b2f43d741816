<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.github.qalpha</groupId>
    <artifactId>qalpha-parent</artifactId>
    <version>0.4.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>qalpha-sample</artifactId>
  <name>Qalpha sample</name>
  <description>Real sentence embeddings for the demo and the tests</description>
</project>
