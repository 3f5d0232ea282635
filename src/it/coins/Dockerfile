FROM eclipse-temurin:21-jre
RUN install -d -o 10001 /data
COPY target/quarkus-app /app
USER 10001
ENV STATEWIRE_DATA_DIR=/data
EXPOSE 8080
CMD ["java", "-jar", "/app/quarkus-run.jar"]
