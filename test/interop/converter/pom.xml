<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>ordergate.interop</groupId>
    <artifactId>peers</artifactId>
    <version>0</version>
  </parent>
  <artifactId>converter</artifactId>
  <description>LinuxForHealth's converter, for the benchmark. It needs an older HAPI.</description>

  <dependencies>
    <dependency>
      <groupId>ordergate.interop</groupId>
      <artifactId>service</artifactId>
      <version>0</version>
    </dependency>
    <dependency>
      <groupId>io.github.linuxforhealth</groupId>
      <artifactId>hl7v2-fhir-converter</artifactId>
      <version>1.0.19</version>
    </dependency>
  </dependencies>
</project>
