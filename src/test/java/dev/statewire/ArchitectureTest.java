package dev.statewire;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.assignableTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.JavaPackage;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.statewire.internal.Internal;
import dev.statewire.room.RoomServer;
import dev.statewire.room.runtime.RoomRuntime;
import dev.statewire.server.http.Internals;
import dev.statewire.transport.Link;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter().importPath("target/classes");

    /** At every depth. A sub-package may name the API above it, which is made of it. */
    @Test
    void packagesFormNoCycle() {
        JavaPackage root = CLASSES.getPackage("dev.statewire");
        Stream.concat(Stream.of(root), root.getSubpackagesInTree().stream())
                .filter(parent -> !parent.getSubpackages().isEmpty())
                .forEach(parent -> slices().matching(parent.getName() + ".(*)..")
                        .should()
                        .beFreeOfCycles()
                        .check(CLASSES));
    }

    private static void requireOneWay(String parent, String... fromTheTop) {
        List<String> layers =
                Stream.of(fromTheTop).map(name -> parent + "." + name).toList();
        assertThat(CLASSES.getPackage(parent).getSubpackages())
                .extracting(JavaPackage::getName)
                .containsExactlyInAnyOrderElementsOf(layers);
        for (int i = 1; i < layers.size(); i++) {
            requireIgnorance(
                    layers.get(i), resideInAnyPackage(layers.subList(0, i).toArray(String[]::new)));
        }
    }

    private static void requireIgnorance(String of, DescribedPredicate<? super JavaClass> unknown) {
        noClasses()
                .that()
                .resideInAPackage(of)
                .should()
                .dependOnClassesThat(unknown)
                .check(CLASSES);
    }

    @Test
    void machineryDependsOneWay() {
        requireOneWay(
                "dev.statewire.room",
                "admission",
                "placement",
                "persistence",
                "connection",
                "runtime",
                "call",
                "quota");
        requireIgnorance("dev.statewire.room.*", assignableTo(RoomServer.class));
        requireOneWay("dev.statewire.client", "session", "replica", "connection");
        requireOneWay("dev.statewire.update", "polling", "fetch", "signature");
    }

    @Test
    void onlyPlacementAndAdmissionKnowOfStoresAndLeases() {
        for (String part : List.of("runtime", "connection", "persistence")) {
            requireIgnorance(
                    "dev.statewire.room." + part, resideInAnyPackage("dev.statewire.store", "dev.statewire.cluster"));
        }
    }

    @Test
    void placementAndPersistenceKnowNoLinks() {
        requireIgnorance(
                "dev.statewire.room.placement", assignableTo(Link.class).or(resideInAnyPackage("..session.internal")));
        requireIgnorance("dev.statewire.room.persistence", assignableTo(Link.class));
    }

    @Test
    void theWholeRuntimeIsKeptOnlyByThoseWhoStartAndEndIt() {
        assertThat(CLASSES.get(RoomRuntime.class).getFieldsWithTypeOfSelf())
                .extracting(field -> field.getOwner().getSimpleName())
                .containsExactlyInAnyOrder("Room", "HostedRoom", "RoomSupervisor", "Replay");
    }

    @Test
    void theLobbyAndTheQueueAreWrittenOnThePublicApi() {
        for (String part : List.of("dev.statewire.lobby", "dev.statewire.matchmaking")) {
            requireIgnorance(
                    part,
                    resideInAnyPackage(
                            "dev.statewire.room.*",
                            "dev.statewire.client.*",
                            "dev.statewire.*.internal",
                            "dev.statewire.store"));
            assertThat(CLASSES.getPackage(part).getClasses().stream()
                            .flatMap(type -> type.getMethodCallsFromSelf().stream()))
                    .isNotEmpty()
                    .noneMatch(call -> call.getTarget().isAnnotatedWith(Internal.class));
        }
    }

    @Test
    void productionCodeDoesNotUseTheTestKit() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.statewire.testkit")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("dev.statewire.testkit")
                .check(CLASSES);
    }

    private static boolean isApi(JavaClass type) {
        return type.getModifiers().contains(JavaModifier.PUBLIC)
                && !isHidden(type)
                && !type.getPackageName().equals("dev.statewire")
                && type.getEnclosingClass().map(ArchitectureTest::isApi).orElse(true);
    }

    private static boolean isHidden(JavaClass type) {
        return type.getPackageName().matches("dev.statewire.*internal|io.netty.*")
                || type.isAnnotatedWith(Internal.class)
                || type.getPackage().isAnnotatedWith(Internal.class);
    }

    @Test
    void theApiNamesNothingThatIsHidden() {
        assertThat(CLASSES.stream()
                        .filter(ArchitectureTest::isApi)
                        .flatMap(type -> type.getMembers().stream())
                        .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC)
                                && !member.isAnnotatedWith(Internal.class)))
                .isNotEmpty()
                .filteredOn(member -> member.getAllInvolvedRawTypes().stream().anyMatch(ArchitectureTest::isHidden))
                .isEmpty();
    }

    @Test
    void oneClassReachesIntoVertxAndNetty() {
        noClasses()
                .that()
                .doNotHaveFullyQualifiedName(Internals.class.getName())
                .should()
                .dependOnClassesThat()
                .haveNameMatching("io\\.(vertx|netty)\\..*(\\.(impl|spi|internal)\\..*|Unsafe)")
                .check(CLASSES);
    }

    @Test
    void onlyTheWiringKnowsQuarkusOrCdi() {
        noClasses()
                .that()
                .resideOutsideOfPackages(
                        "dev.statewire",
                        "dev.statewire.update..",
                        "dev.statewire.cluster..",
                        "dev.statewire.server..",
                        "dev.statewire.settings..",
                        "dev.statewire.demo..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.quarkus..", "jakarta..", "org.eclipse.microprofile..")
                .check(CLASSES);
    }
}
