<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.github.qalpha</groupId>
    <artifactId>qalpha-parent</artifactId>
    <version>0.3.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>qalpha-node</artifactId>
  <name>Qalpha node</name>
  <description>Assembles and starts throwaway Elasticsearch nodes for the tests and the demo</description>

  <properties>
    <!-- Elasticsearch's jars name annotations and jars that they do not ship. -->
    <xlint.extra>,-classfile,-path</xlint.extra>
    <distribution>${project.build.directory}/distribution</distribution>
    <!-- The newest published archive with the entitlement agent, the console library and zstd. -->
    <donor.version>8.19.21</donor.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.elasticsearch</groupId>
      <artifactId>elasticsearch</artifactId>
      <version>${elasticsearch.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.elasticsearch.plugin</groupId>
      <artifactId>transport-netty4</artifactId>
      <version>${elasticsearch.version}</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <id>server</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>copy-dependencies</goal>
            </goals>
            <configuration>
              <includeScope>provided</includeScope>
              <excludeGroupIds>io.netty,org.jspecify</excludeGroupIds>
              <excludeArtifactIds>transport-netty4,elasticsearch-ssl-config</excludeArtifactIds>
              <outputDirectory>${distribution}/lib</outputDirectory>
            </configuration>
          </execution>
          <execution>
            <id>netty</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>copy-dependencies</goal>
            </goals>
            <configuration>
              <includeGroupIds>io.netty</includeGroupIds>
              <outputDirectory>${distribution}/modules/transport-netty4</outputDirectory>
            </configuration>
          </execution>
          <execution>
            <id>transport-and-bridge</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>copy</goal>
            </goals>
            <configuration>
              <outputDirectory>${distribution}/modules/transport-netty4</outputDirectory>
              <artifactItems>
                <artifactItem>
                  <groupId>org.elasticsearch.plugin</groupId>
                  <artifactId>transport-netty4</artifactId>
                </artifactItem>
                <artifactItem>
                  <groupId>org.elasticsearch</groupId>
                  <artifactId>elasticsearch-ssl-config</artifactId>
                  <version>${elasticsearch.version}</version>
                </artifactItem>
                <artifactItem>
                  <groupId>org.elasticsearch</groupId>
                  <artifactId>elasticsearch-entitlement-bridge</artifactId>
                  <version>${elasticsearch.version}</version>
                  <outputDirectory>${distribution}/lib/entitlement-bridge</outputDirectory>
                  <destFileName>bridge.jar</destFileName>
                </artifactItem>
              </artifactItems>
            </configuration>
          </execution>
          <execution>
            <id>descriptors-and-donated-files</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>unpack</goal>
            </goals>
            <configuration>
              <artifactItems>
                <artifactItem>
                  <groupId>org.elasticsearch.plugin</groupId>
                  <artifactId>transport-netty4</artifactId>
                  <includes>META-INF/es-plugins/transport-netty4/*</includes>
                  <outputDirectory>${distribution}/modules/transport-netty4</outputDirectory>
                  <fileMappers>
                    <fileMapper implementation="org.codehaus.plexus.components.io.filemappers.FlattenFileMapper"/>
                  </fileMappers>
                </artifactItem>
                <artifactItem>
                  <groupId>org.elasticsearch.distribution.integ-test-zip</groupId>
                  <artifactId>elasticsearch</artifactId>
                  <version>${donor.version}</version>
                  <type>zip</type>
                  <includes>*/lib/entitlement-agent/*,*/lib/tools/ansi-console/*,*/lib/platform/*/libzstd.*,*/config/log4j2.properties</includes>
                  <outputDirectory>${distribution}</outputDirectory>
                  <fileMappers>
                    <fileMapper implementation="org.codehaus.plexus.components.io.filemappers.RegExpFileMapper">
                      <pattern>^[^/]+/</pattern>
                      <replacement>./</replacement>
                    </fileMapper>
                  </fileMappers>
                </artifactItem>
              </artifactItems>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
