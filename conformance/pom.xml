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

  <artifactId>warren-conformance</artifactId>
  <description>Compares two AMQP 0-9-1 brokers on seeded random operations, and fuzzes Warren's</description>

  <dependencies>
    <dependency>
      <groupId>com.rabbitmq</groupId>
      <artifactId>amqp-client</artifactId>
    </dependency>
    <dependency>
      <groupId>com.code-intelligence</groupId>
      <artifactId>jazzer-api</artifactId>
      <version>${jazzer.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.warren</groupId>
      <artifactId>warren-amqp</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.warren</groupId>
      <artifactId>warren-test-cluster</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>ch.qos.logback</groupId>
      <artifactId>logback-classic</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <properties>
    <jazzer.version>0.30.0</jazzer.version>
  </properties>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <groupId>org.codehaus.mojo</groupId>
          <artifactId>exec-maven-plugin</artifactId>
          <version>3.6.4</version>
          <configuration>
            <executable>${java.home}/bin/java</executable>
          </configuration>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>

  <profiles>
    <!-- -Ddifferential="URI URI FIRST_SEED COUNT" runs the comparison once the module is compiled. -->
    <profile>
      <id>differential</id>
      <activation>
        <property>
          <name>differential</name>
        </property>
      </activation>
      <dependencies>
        <dependency>
          <groupId>org.slf4j</groupId>
          <artifactId>slf4j-nop</artifactId>
          <scope>runtime</scope>
        </dependency>
      </dependencies>
      <build>
        <plugins>
          <plugin>
            <groupId>org.codehaus.mojo</groupId>
            <artifactId>exec-maven-plugin</artifactId>
            <executions>
              <execution>
                <phase>compile</phase>
                <goals>
                  <goal>exec</goal>
                </goals>
                <configuration>
                  <commandlineArgs>-classpath %classpath dev.warren.internal.conformance.Differential ${differential}</commandlineArgs>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>

    <!-- -Dfuzz=NAME runs Jazzer on that class of the package fuzz, with the goal test-compile. -->
    <profile>
      <id>fuzz</id>
      <activation>
        <property>
          <name>fuzz</name>
        </property>
      </activation>
      <properties>
        <fuzz.seconds>120</fuzz.seconds>
        <!-- Jazzer's detectors of injection patch much of the JDK, and would report a node's own files and sockets. -->
        <jz>com.code_intelligence.jazzer.sanitizers</jz>
        <fuzz.detectors.off>${jz}.BigDecimal:${jz}.ClojureLangHooks:${jz}.Deserialization:${jz}.ExpressionLanguageInjection:${jz}.FilePathTraversal:${jz}.LdapInjection:${jz}.NamingContextLookup:${jz}.OsCommandInjection:${jz}.ReflectiveCall:${jz}.RegexInjection:${jz}.RegexRoadblocks:${jz}.ScriptEngineInjection:${jz}.ServerSideRequestForgery:${jz}.SqlInjection:${jz}.TemplateInjection:${jz}.UnsafeSanitizer:${jz}.XPathInjection:${jz}.XmlParserSsrfGuidance</fuzz.detectors.off>
      </properties>
      <dependencies>
        <dependency>
          <groupId>com.code-intelligence</groupId>
          <artifactId>jazzer</artifactId>
          <version>${jazzer.version}</version>
          <scope>test</scope>
        </dependency>
      </dependencies>
      <build>
        <plugins>
          <plugin>
            <groupId>org.codehaus.mojo</groupId>
            <artifactId>exec-maven-plugin</artifactId>
            <executions>
              <execution>
                <id>fuzz</id>
                <phase>test-compile</phase>
                <goals>
                  <goal>exec</goal>
                </goals>
                <configuration>
                  <classpathScope>test</classpathScope>
                  <workingDirectory>${project.build.directory}</workingDirectory>
                  <!-- Any long file will do as a seed: without one, inputs stay a few bytes long for minutes. -->
                  <commandlineArgs>-Xmx512m -classpath %classpath com.code_intelligence.jazzer.Jazzer --target_class=dev.warren.internal.conformance.fuzz.${fuzz} --instrumentation_includes=dev.warren.internal.amqp.**:dev.warren.internal.broker.session.**:dev.warren.internal.queues.**:dev.warren.internal.routing.**:dev.warren.internal.config.**:dev.warren.internal.auth.**:dev.warren.internal.link.**:dev.warren.internal.store.state.**:dev.warren.internal.topology.**:dev.warren.internal.store.raft.LogSegments:dev.warren.internal.broker.definitions.**:dev.warren.internal.broker.validation.**:dev.warren.internal.broker.remote.**:dev.warren.internal.broker.replicas.ReplicaLinks:dev.warren.internal.multicast.**:dev.warren.internal.membership.Roster*:dev.warren.internal.flags.**:dev.warren.internal.common.**:dev.warren.model.** --custom_hook_includes=dev.warren.internal.amqp.** --disabled_hooks=${fuzz.detectors.off} -max_total_time=${fuzz.seconds} -max_len=2048 -seed_inputs=${project.basedir}/pom.xml</commandlineArgs>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
