<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.github.qalpha</groupId>
    <artifactId>qalpha-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>qalpha-core</artifactId>
  <name>Qalpha core</name>
  <description>Quantizers, coarse partitions, lookup tables and scan kernels</description>

  <properties>
    <module.descriptor.phase>process-classes</module.descriptor.phase>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.github.qalpha</groupId>
      <artifactId>qalpha-sample</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <sourceDirectory>main/java</sourceDirectory>
    <testSourceDirectory>test/java</testSourceDirectory>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <execution>
            <!-- The width of NEON, which takes other branches in the kernels. -->
            <id>narrow-vectors</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <includes>
                <include>**/KernelsTest.java</include>
              </includes>
              <argLine>${test.jvm} -XX:MaxVectorSize=16</argLine>
              <reportNameSuffix>narrow</reportNameSuffix>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
