<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>plugin</id>
  <formats>
    <format>zip</format>
  </formats>
  <includeBaseDirectory>false</includeBaseDirectory>
  <files>
    <file>
      <source>src/assembly/plugin-descriptor.properties</source>
      <filtered>true</filtered>
      <fileMode>0644</fileMode>
    </file>
  </files>
  <dependencySets>
    <dependencySet>
      <includes>
        <include>io.github.qalpha:*</include>
      </includes>
      <fileMode>0644</fileMode>
    </dependencySet>
  </dependencySets>
</assembly>
