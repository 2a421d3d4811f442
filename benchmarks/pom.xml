<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.warren</groupId>
    <artifactId>warren-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>warren-benchmarks</artifactId>
  <description>Microbenchmarks and whole-cluster benchmarks</description>

  <properties>
    <benchmark.skip>true</benchmark.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.warren</groupId>
      <artifactId>warren-routing</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.warren</groupId>
      <artifactId>warren-test-cluster</artifactId>
    </dependency>
    <!-- For the JVM options that nodes are shipped with. -->
    <dependency>
      <groupId>dev.warren</groupId>
      <artifactId>warren-cli</artifactId>
      <exclusions>
        <exclusion>
          <groupId>ch.qos.logback</groupId>
          <artifactId>logback-classic</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>com.rabbitmq</groupId>
      <artifactId>amqp-client</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.openjdk.jmh</groupId>
      <artifactId>jmh-core</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <annotationProcessorPaths combine.children="append">
            <path>
              <groupId>org.openjdk.jmh</groupId>
              <artifactId>jmh-generator-annprocess</artifactId>
              <version>${jmh.version}</version>
            </path>
          </annotationProcessorPaths>
        </configuration>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>3.6.4</version>
        <executions>
          <execution>
            <phase>compile</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>${java.home}/bin/java</executable>
              <commandlineArgs>-classpath %classpath ${benchmark.command}</commandlineArgs>
              <skip>${benchmark.skip}</skip>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- -Djmh=ARGUMENTS runs JMH with those arguments once the module is compiled. -->
    <profile>
      <id>jmh</id>
      <activation>
        <property>
          <name>jmh</name>
        </property>
      </activation>
      <properties>
        <benchmark.skip>false</benchmark.skip>
        <benchmark.command>org.openjdk.jmh.Main -foe true ${jmh}</benchmark.command>
      </properties>
    </profile>
    <!-- -Dmetadata=URL adds the RabbitMQ whose management API is there. -->
    <profile>
      <id>metadata</id>
      <activation>
        <property>
          <name>metadata</name>
        </property>
      </activation>
      <properties>
        <benchmark.skip>false</benchmark.skip>
        <benchmark.command>dev.warren.internal.benchmarks.cluster.MetadataBenchmark ${metadata}</benchmark.command>
      </properties>
    </profile>
    <!-- -Dthroughput='URI... PID...' adds a peer. -->
    <profile>
      <id>throughput</id>
      <activation>
        <property>
          <name>throughput</name>
        </property>
      </activation>
      <properties>
        <benchmark.skip>false</benchmark.skip>
        <benchmark.command>dev.warren.internal.benchmarks.messaging.ThroughputBenchmark ${throughput}</benchmark.command>
      </properties>
    </profile>
    <!-- -Dreplication=NAME runs only failover, many or grow. -->
    <profile>
      <id>replication</id>
      <activation>
        <property>
          <name>replication</name>
        </property>
      </activation>
      <properties>
        <benchmark.skip>false</benchmark.skip>
        <benchmark.command>dev.warren.internal.benchmarks.messaging.ReplicationBenchmark ${replication}</benchmark.command>
      </properties>
    </profile>
    <!-- -Dauth=NAME runs only http or ldap. -->
    <profile>
      <id>auth</id>
      <activation>
        <property>
          <name>auth</name>
        </property>
      </activation>
      <properties>
        <benchmark.skip>false</benchmark.skip>
        <benchmark.command>dev.warren.internal.benchmarks.messaging.AuthBenchmark ${auth}</benchmark.command>
      </properties>
    </profile>
    <profile>
      <id>embedding</id>
      <activation>
        <property>
          <name>embedding</name>
        </property>
      </activation>
      <properties>
        <benchmark.skip>false</benchmark.skip>
        <benchmark.command>dev.warren.internal.benchmarks.cluster.EmbeddingBenchmark</benchmark.command>
      </properties>
    </profile>
  </profiles>
</project>
