# From the repository root: docker build -f deploy/Dockerfile -t statewire .

FROM maven:3.9-eclipse-temurin-25 AS build
WORKDIR /build
COPY .mvn .mvn
COPY mvnw pom.xml ./
COPY src/main src/main
RUN --mount=type=cache,target=/root/.m2/repository \
    ./mvnw --batch-mode --no-transfer-progress -Dmaven.test.skip=true package

FROM eclipse-temurin:25-jre
RUN install -d -o 10001 -g 10001 -m 0750 /var/lib/statewire
# Owned by root: the server cannot change its own code.
COPY --from=build /build/target/quarkus-app /opt/statewire
WORKDIR /opt/statewire
ENV STATEWIRE_DATA_DIR=/var/lib/statewire
# Numeric, so that Kubernetes can verify runAsNonRoot.
USER 10001:10001
VOLUME /var/lib/statewire
EXPOSE 8080 9000
# No shell in between: the JVM is process 1 and receives SIGTERM.
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=50", "-XX:+ExitOnOutOfMemoryError", "-jar", "/opt/statewire/quarkus-run.jar"]
CMD ["serve"]
