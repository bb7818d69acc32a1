package rsfr.e2e;

import static com.tngtech.archunit.core.domain.JavaModifier.PUBLIC;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("rsfr");

  @Test
  void dependenciesPointOneWay() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .ensureAllClassesAreContainedInArchitecture()
        .layer("proto")
        .definedBy("rsfr.proto..", "rsfr.v1..")
        .layer("dsp")
        .definedBy("rsfr.dsp..")
        .layer("models")
        .definedBy("rsfr.models..")
        .layer("feed")
        .definedBy("rsfr.feed..")
        .layer("files")
        .definedBy("rsfr.files..")
        .layer("server")
        .definedBy("rsfr.server..")
        .layer("client")
        .definedBy("rsfr.client..")
        .layer("cli")
        .definedBy("rsfr.cli..")
        .whereLayer("proto")
        .mayNotAccessAnyLayer()
        .whereLayer("dsp")
        .mayNotAccessAnyLayer()
        .whereLayer("models")
        .mayOnlyAccessLayers("dsp")
        .whereLayer("feed")
        .mayOnlyAccessLayers("proto", "dsp")
        .whereLayer("files")
        .mayOnlyAccessLayers("proto", "dsp", "feed")
        .whereLayer("server")
        .mayOnlyAccessLayers("proto", "dsp", "feed")
        .whereLayer("client")
        .mayOnlyAccessLayers("proto")
        .check(PRODUCT);
  }

  @Test
  void thePromisedApiNamesNoInternalType() {
    List<JavaMember> promised =
        PRODUCT.stream()
            .filter(type -> type.getPackageName().matches("rsfr\\.(dsp|client|server)\\b.*"))
            .filter(type -> !isInternal(type) && type.getModifiers().contains(PUBLIC))
            .flatMap(type -> type.getMembers().stream())
            .filter(member -> member.getModifiers().contains(PUBLIC))
            .toList();

    assertThat(promised)
        .isNotEmpty()
        .filteredOn(m -> m.getAllInvolvedRawTypes().stream().anyMatch(ArchitectureTest::isInternal))
        .isEmpty();
  }

  @Test
  void onlyModelsTouchesDeepLearning4j() {
    noClasses()
        .that()
        .resideOutsideOfPackage("rsfr.models..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.nd4j..", "org.deeplearning4j..", "org.bytedeco..")
        .check(PRODUCT);
  }

  @Test
  void signalProcessingKnowsNeitherSocketsNorProtobuf() {
    noClasses()
        .that()
        .resideInAnyPackage("rsfr.dsp..", "rsfr.models..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.netty..", "com.google.protobuf..", "java.net..")
        .check(PRODUCT);
  }

  @Test
  void onlyDspUsesTheVectorModule() {
    noClasses()
        .that()
        .resideOutsideOfPackage("rsfr.dsp..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("jdk.incubator..")
        .check(PRODUCT);
  }

  private static boolean isInternal(JavaClass type) {
    return type.getPackageName().matches("rsfr\\..*\\binternal\\b.*");
  }
}
