package dev.statewire;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter().importPath("target/classes");

    @Test
    void packagesFormNoCycle() {
        slices().matching("dev.statewire.(*)..").should().beFreeOfCycles().check(CLASSES);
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
