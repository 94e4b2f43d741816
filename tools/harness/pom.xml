<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.github.qalpha</groupId>
    <artifactId>qalpha-parent</artifactId>
    <version>0.4.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>qalpha-harness</artifactId>
  <name>Qalpha harness</name>
  <description>Builds indexes and measures their recall, speed and reads, for the tools</description>

  <properties>
    <!-- Serves the other tools, and has no public API. -->
    <maven.javadoc.skip>true</maven.javadoc.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.github.qalpha</groupId>
      <artifactId>qalpha-codec</artifactId>
    </dependency>
    <dependency>
      <groupId>io.github.qalpha</groupId>
      <artifactId>qalpha-input</artifactId>
    </dependency>
    <dependency>
      <groupId>io.github.qalpha</groupId>
      <artifactId>qalpha-output</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.lucene</groupId>
      <artifactId>lucene-core</artifactId>
    </dependency>
    <dependency>
      <groupId>net.java.dev.jna</groupId>
      <artifactId>jna</artifactId>
      <version>5.17.0</version>
    </dependency>
    <dependency>
      <groupId>io.github.qalpha</groupId>
      <artifactId>qalpha-sample</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
