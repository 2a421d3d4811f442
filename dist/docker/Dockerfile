# From the root of a checkout: docker build -f dist/docker/Dockerfile -t warren .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN mvn -B -ntp -Dquick -DskipTests -pl dist -am package \
    && mkdir /opt/warren \
    && tar -xzf dist/target/warren-*.tar.gz -C /opt/warren --strip-components=1

FROM eclipse-temurin:17-jre
COPY --from=build /opt/warren /opt/warren
COPY dist/docker/warren.conf /etc/warren/warren.conf
RUN ln -s /opt/warren/bin/warren /usr/local/bin/warren \
    && ln -s /opt/warren/bin/warren /usr/local/bin/rabbitmqctl \
    && warren --archive-classes \
    && useradd --uid 10001 --user-group --home-dir /var/lib/warren --shell /usr/sbin/nologin warren \
    && install -d -o warren -g warren /var/lib/warren /etc/warren/tls \
    && install -d /etc/warren/conf.d

# warren.conf reads these. guest can log in only from inside the container.
ENV WARREN_NODE_NAME=rabbit@localhost \
    WARREN_DEFAULT_USER=guest \
    WARREN_DEFAULT_PASS=guest
USER 10001:10001
WORKDIR /var/lib/warren
VOLUME /var/lib/warren
EXPOSE 5672 15672 15692 25672
HEALTHCHECK --interval=15s --timeout=15s --start-period=2m CMD ["warren", "check_running", "-q"]
ENTRYPOINT ["warren"]
CMD ["server", "--config", "/etc/warren/warren.conf"]
