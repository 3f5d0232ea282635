package dev.statewire;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.statewire.internal.Internal;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter().importPath("target/classes");

    @Test
    void packagesFormNoCycle() {
        slices().matching("dev.statewire.(*)..").should().beFreeOfCycles().check(CLASSES);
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
    void onlyTheWiringKnowsQuarkusOrCdi() {
        noClasses()
                .that()
                .resideOutsideOfPackages(
                        "dev.statewire",
                        "dev.statewire.update..",
                        "dev.statewire.cluster..",
                        "dev.statewire.server..",
                        "dev.statewire.demo..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.quarkus..", "jakarta..", "org.eclipse.microprofile..")
                .check(CLASSES);
    }
}
