# From the repository root: docker build -f deploy/Dockerfile -t statewire .

FROM maven:3.9-eclipse-temurin-25 AS build
WORKDIR /build
COPY .mvn .mvn
COPY mvnw pom.xml ./
COPY src/main src/main
RUN --mount=type=cache,target=/root/.m2/repository \
    ./mvnw --batch-mode --no-transfer-progress -Dmaven.test.skip=true -Dquarkus.package.jar.type=aot-jar package
COPY deploy/package deploy/jvm.options deploy/statewire deploy/
RUN deploy/package target/quarkus-app /opt/statewire

FROM debian:trixie-slim
RUN install -d -o 10001 -g 10001 -m 0750 /var/lib/statewire
# Owned by root: the server cannot change its own code.
COPY --from=build /opt/statewire /opt/statewire
WORKDIR /opt/statewire
ENV STATEWIRE_DATA_DIR=/var/lib/statewire
# Numeric, so that Kubernetes can verify runAsNonRoot.
USER 10001:10001
VOLUME /var/lib/statewire
EXPOSE 8080 9000
# The launcher replaces itself with the JVM, which is then process 1 and receives SIGTERM.
ENTRYPOINT ["/opt/statewire/statewire"]
CMD ["serve"]
