<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.github.qalpha</groupId>
    <artifactId>qalpha-parent</artifactId>
    <version>0.4.0</version>
  </parent>

  <artifactId>qalpha-core</artifactId>
  <name>Qalpha core</name>
  <description>Quantizers, coarse partitions, lookup tables and scan kernels</description>

  <properties>
    <module.descriptor.phase>process-classes</module.descriptor.phase>
    <test.jvm.extra>${two.classes.at.once}</test.jvm.extra>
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
  </build>

  <profiles>
    <profile>
      <!-- The kernels branch on the width: 128 bits is ARM's, 256 AVX2's, and 512 AVX-512's. -->
      <id>every-vector-width</id>
      <activation>
        <property>
          <name>!test</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-surefire-plugin</artifactId>
            <executions>
              <execution>
                <id>default-test</id>
                <configuration>
                  <excludes>
                    <exclude>io/github/qalpha/core/kernel/*</exclude>
                  </excludes>
                </configuration>
              </execution>
              <execution>
                <id>kernels-128</id>
                <goals>
                  <goal>test</goal>
                </goals>
                <configuration>
                  <test>io/github/qalpha/core/kernel/*Test</test>
                  <argLine>${test.jvm} -Dqalpha.tests.vectorBits=128 -XX:MaxVectorSize=16</argLine>
                  <reportNameSuffix>128-bit</reportNameSuffix>
                </configuration>
              </execution>
              <execution>
                <id>kernels-256</id>
                <goals>
                  <goal>test</goal>
                </goals>
                <configuration>
                  <test>io/github/qalpha/core/kernel/*Test</test>
                  <argLine>${test.jvm} -Dqalpha.tests.vectorBits=256 -XX:MaxVectorSize=32</argLine>
                  <reportNameSuffix>256-bit</reportNameSuffix>
                </configuration>
              </execution>
              <execution>
                <id>kernels-512</id>
                <goals>
                  <goal>test</goal>
                </goals>
                <configuration>
                  <test>io/github/qalpha/core/kernel/*Test</test>
                  <argLine>${test.jvm} -Dqalpha.tests.vectorBits=512</argLine>
                  <reportNameSuffix>512-bit</reportNameSuffix>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
