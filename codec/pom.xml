<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.github.qalpha</groupId>
    <artifactId>qalpha-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>qalpha-codec</artifactId>
  <name>Qalpha codec</name>
  <description>The Lucene vectors format</description>

  <properties>
    <module.descriptor.phase>process-classes</module.descriptor.phase>
    <!-- Javadoc on the class path: on Java 17 its plugin cannot tell that Lucene is a module. -->
    <legacyMode>true</legacyMode>
    <!-- Lucene's tests are repeatable; -Dtests.seed=HEX tries other cases. -->
    <tests.seed>A1FA</tests.seed>
    <test.jvm.extra>-Dtests.seed=${tests.seed}</test.jvm.extra>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.github.qalpha</groupId>
      <artifactId>qalpha-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.lucene</groupId>
      <artifactId>lucene-core</artifactId>
    </dependency>
    <dependency>
      <groupId>io.github.qalpha</groupId>
      <artifactId>qalpha-sample</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.lucene</groupId>
      <artifactId>lucene-test-framework</artifactId>
      <version>${lucene.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.lucene</groupId>
      <artifactId>lucene-join</artifactId>
      <version>${lucene.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.vintage</groupId>
      <artifactId>junit-vintage-engine</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
