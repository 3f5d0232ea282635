package dev.statewire.build;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.kubernetes.client.openapi.JSON;
import io.kubernetes.client.openapi.models.V1Deployment;
import io.kubernetes.client.openapi.models.V1Ingress;
import io.kubernetes.client.openapi.models.V1NetworkPolicy;
import io.kubernetes.client.openapi.models.V1PersistentVolumeClaim;
import io.kubernetes.client.openapi.models.V1PodDisruptionBudget;
import io.kubernetes.client.openapi.models.V1Service;
import io.kubernetes.client.openapi.models.V1StatefulSet;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the manifests to the Kubernetes schema, to each other and to the Dockerfile. */
class ManifestsTest {
    private static final Path BASE = Path.of("deploy/k8s/base");
    private static final Map<String, Class<?>> SCHEMAS = Map.of(
            "apps/v1 Deployment",
            V1Deployment.class,
            "v1 Service",
            V1Service.class,
            "apps/v1 StatefulSet",
            V1StatefulSet.class,
            "policy/v1 PodDisruptionBudget",
            V1PodDisruptionBudget.class,
            "networking.k8s.io/v1 Ingress",
            V1Ingress.class,
            "networking.k8s.io/v1 NetworkPolicy",
            V1NetworkPolicy.class,
            "v1 PersistentVolumeClaim",
            V1PersistentVolumeClaim.class);

    private final JsonNode kustomization = read("kustomization.yaml");
    private final JsonNode deployment = read("deployment.yaml");
    private final JsonNode pod = deployment.requiredAt("/spec/template/spec");
    private final ObjectNode container = (ObjectNode) pod.requiredAt("/containers/0");

    static List<String> manifests() throws IOException {
        try (Stream<Path> files = Files.list(BASE)) {
            return files.map(file -> file.getFileName().toString())
                    .filter(name -> name.endsWith(".yaml") && !name.equals("kustomization.yaml"))
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("manifests")
    void everyManifestFitsTheKubernetesSchema(String file) {
        checkSchema(read(file));
    }

    @Test
    void theClustersManifestsFitTheSchemaToo() throws IOException {
        for (String file : texts(read("../cluster/kustomization.yaml").path("resources"))) {
            if (file.endsWith(".yaml")) {
                new YAMLMapper()
                        .readerFor(JsonNode.class)
                        .<JsonNode>readValues(BASE.resolve("../cluster/" + file).toFile())
                        .readAll()
                        .forEach(ManifestsTest::checkSchema);
            }
        }
        JsonNode patch = read("../cluster/deployment.yaml");
        patch.withObject("/spec").set("selector", deployment.at("/spec/selector"));
        patch.withObject("/spec/template/spec/volumes/0").remove("persistentVolumeClaim");
        checkSchema(patch);
    }

    @Test
    void theNetworkPoliciesOpenOnlyThePublicPortToAll() throws IOException {
        Map<Integer, String> sources = new HashMap<>();
        for (String file : List.of("network-policy.yaml", "../cluster/network-policy.yaml")) {
            new YAMLMapper()
                            .readerFor(JsonNode.class)
                            .<JsonNode>readValues(BASE.resolve(file).toFile())
                            .readAll()
                            .stream()
                            .filter(policy -> policy.at("/spec/podSelector").equals(deployment.at("/spec/selector")))
                            .flatMap(policy -> policy.at("/spec/ingress").valueStream())
                            .forEach(rule -> rule.required("ports")
                                    .valueStream()
                                    .filter(port -> !port.has("protocol"))
                                    .forEach(port -> sources.put(
                                            port.required("port").asInt(),
                                            rule.path("from").toString())));
        }
        int nodes = read("../cluster/deployment.yaml")
                .at("/spec/template/spec/containers/0/ports/0/containerPort")
                .asInt();

        assertThat(sources).containsOnlyKeys(8080, 9000, nodes).containsEntry(8080, "");
        assertThat(sources.get(9000)).contains("namespaceSelector");
        assertThat(sources.get(nodes)).isEqualTo("[{\"podSelector\":" + deployment.at("/spec/selector") + "}]");
    }

    @Test
    void aMisspelledFieldFailsTheSchema() {
        container.withObject("/securityContext").put("readOnlyRootFileSystem", true);

        assertThatThrownBy(() -> checkSchema(deployment))
                .hasMessageContaining("`readOnlyRootFileSystem` in the JSON string is not defined");
    }

    @Test
    void aMissingRequiredFieldFailsTheSchema() {
        container.withObject("/livenessProbe/httpGet").remove("port");

        assertThatThrownBy(() -> checkSchema(deployment)).hasMessageContaining("required field `port`");
    }

    @Test
    void aValueOfTheWrongTypeFailsTheSchema() {
        container.withObject("/livenessProbe").put("periodSeconds", "10s");

        assertThatThrownBy(() -> checkSchema(deployment)).hasRootCauseInstanceOf(NumberFormatException.class);
    }

    @Test
    void theKustomizationListsEveryManifest() throws IOException {
        assertThat(texts(kustomization.path("resources"))).containsExactlyInAnyOrderElementsOf(manifests());
    }

    @ParameterizedTest
    @CsvSource({"startupProbe, started", "readinessProbe, ready", "livenessProbe, live"})
    void eachProbeAsksItsOwnCheckOnTheManagementPort(String probe, String check) {
        JsonNode request = container.path(probe).path("httpGet");

        assertThat(request.path("path").asText()).isEqualTo("/q/health/" + check);
        assertThat(containerPort(request.path("port"))).isEqualTo(9000);
    }

    @Test
    void theServiceReachesThePodsHttpPortAlone() {
        JsonNode service = read("service.yaml").path("spec");

        assertThat(service.required("selector"))
                .isEqualTo(deployment.at("/spec/template/metadata/labels"))
                .isEqualTo(deployment.at("/spec/selector/matchLabels"));
        assertThat(service.findValues("targetPort")).map(this::containerPort).containsExactly(8080);
    }

    @Test
    void thePodRunsTheImageWithItsOwnUserPortsAndCommand() throws IOException {
        JsonNode security = pod.path("securityContext");

        assertThat(image("USER")).isEqualTo(security.path("runAsUser") + ":" + security.path("runAsGroup"));
        assertThat(image("EXPOSE").split(" ", -1))
                .containsExactlyElementsOf(container.findValuesAsText("containerPort"));
        assertThat(new YAMLMapper().readTree(image("CMD"))).isEqualTo(container.path("args"));
    }

    @Test
    void stateLandsOnTheClaimedVolume() throws IOException {
        String directory = image("VOLUME");
        JsonNode settings =
                find(kustomization.path("configMapGenerator"), "name", container.at("/envFrom/0/configMapRef/name"));

        assertThat(image("ENV")).isEqualTo("STATEWIRE_DATA_DIR=" + directory);
        assertThat(texts(settings.path("literals"))).contains(image("ENV"));
        assertThat(volumeAt(directory).at("/persistentVolumeClaim/claimName"))
                .isEqualTo(read("volume-claim.yaml").requiredAt("/metadata/name"));
    }

    @Test
    void twoPodsNeverShareTheDataDirectory() {
        assertThat(deployment.at("/spec/replicas").asInt()).isEqualTo(1);
        assertThat(deployment.at("/spec/strategy/type").asText()).isEqualTo("Recreate");
    }

    @Test
    void keysComeFromASecret() {
        assertThat(volumeAt("/etc/statewire/keys").has("secret")).isTrue();
    }

    @Test
    void theRootIsReadOnlyWithScratchSpaceInTmp() {
        assertThat(container.at("/securityContext/readOnlyRootFilesystem")).hasToString("true");
        assertThat(volumeAt("/tmp").has("emptyDir")).isTrue();
    }

    @Test
    void thePodIsUnprivilegedAndLimited() {
        assertThat(pod.at("/securityContext/runAsNonRoot")).hasToString("true");
        assertThat(pod.path("enableServiceLinks")).hasToString("false");
        assertThat(container.at("/securityContext/allowPrivilegeEscalation")).hasToString("false");
        assertThat(texts(container.at("/securityContext/capabilities/drop"))).containsExactly("ALL");
        assertThat(container.at("/resources/limits").fieldNames()).toIterable().contains("cpu", "memory");
    }

    /** The generated adapters refuse unknown fields and missing required ones, at every depth. */
    private static void checkSchema(JsonNode manifest) {
        String type = manifest.path("apiVersion").asText() + " "
                + manifest.path("kind").asText();
        assertThat(SCHEMAS).containsKey(type);
        Object parsed = JSON.getGson().fromJson(manifest.toString(), SCHEMAS.get(type));
        assertThat(parsed).isNotNull();
    }

    private int containerPort(JsonNode name) {
        return find(container.path("ports"), "name", name).path("containerPort").asInt();
    }

    private JsonNode volumeAt(String directory) {
        JsonNode mount = find(container.path("volumeMounts"), "mountPath", container.textNode(directory));
        return find(pod.path("volumes"), "name", mount.path("name"));
    }

    private static JsonNode find(JsonNode list, String field, JsonNode value) {
        return list.valueStream()
                .filter(item -> item.required(field).equals(value))
                .findFirst()
                .orElseThrow(() -> new AssertionError("no " + field + " " + value + " in " + list));
    }

    private static List<String> texts(JsonNode list) {
        return list.valueStream().map(JsonNode::asText).toList();
    }

    /** The arguments of the Dockerfile's last such instruction, which is the one the final image keeps. */
    private static String image(String instruction) throws IOException {
        return Files.readAllLines(Path.of("deploy/Dockerfile")).stream()
                .filter(line -> line.startsWith(instruction + " "))
                .reduce((earlier, later) -> later)
                .orElseThrow(() -> new AssertionError("the Dockerfile has no " + instruction))
                .substring(instruction.length() + 1);
    }

    private static JsonNode read(String file) {
        try {
            return new YAMLMapper()
                    .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
                    .readTree(BASE.resolve(file).toFile());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
