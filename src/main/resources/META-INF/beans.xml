<?xml version="1.0" encoding="UTF-8"?>
<!-- Makes Quarkus look for beans in this jar when another application depends on it. -->
<beans xmlns="https://jakarta.ee/xml/ns/jakartaee" version="4.0" bean-discovery-mode="annotated" />
