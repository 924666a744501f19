package dev.starlane;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.google.common.base.Defaults;
import com.sun.source.tree.CaseTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.SwitchExpressionTree;
import com.sun.source.tree.SwitchTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreeScanner;
import com.tngtech.archunit.core.domain.InstanceofCheck;
import dev.starlane.flow.chain.ChainState;
import dev.starlane.flow.pass.Effect;
import dev.starlane.plan.Case;
import dev.starlane.plan.Outcome;
import dev.starlane.protocol.StepState;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A new kind of outcome, effect, state or command must not slip past code that does not know it.
 */
class NewCasesTest {
  /**
   * The constants of each enum outside {@code lang}, whose tokens and operators are a fixed set.
   */
  private static final List<Set<String>> ENUMS =
      ArchitectureTest.PROGRAM.stream()
          .filter(type -> type.isEnum() && !type.getPackageName().startsWith("dev.starlane.lang"))
          .map(
              type ->
                  type.getEnumConstants().stream()
                      .map(constant -> constant.name())
                      .collect(toSet()))
          .toList();

  static List<Class<?>> matched() {
    return List.of(
        Outcome.class,
        StepState.class,
        ChainState.class,
        ChainState.InStep.class,
        Effect.BeforeStatus.class,
        Effect.AfterStatus.class);
  }

  @ParameterizedTest
  @MethodSource("matched")
  void matchHasAnArmForEachVariantAndTakesIt(Class<?> type) throws ReflectiveOperationException {
    Method match =
        Stream.of(type.getDeclaredMethods())
            .filter(it -> it.getName().startsWith("match"))
            .findFirst()
            .orElseThrow();
    List<Class<?>> arms =
        Stream.of(match.getGenericParameterTypes())
            .<Class<?>>map(arm -> (Class<?>) ((ParameterizedType) arm).getActualTypeArguments()[0])
            .toList();
    assertThat(arms).containsExactlyInAnyOrder(type.getPermittedSubclasses());

    List<Class<?>> taken = new ArrayList<>();
    Object[] functions =
        arms.stream()
            .map(
                arm ->
                    match.getReturnType() == void.class
                        ? (Consumer<Object>) variant -> taken.add(arm)
                        : (Case<Object, Boolean, RuntimeException>) variant -> taken.add(arm))
            .toArray();
    for (Class<?> arm : arms) {
      match.invoke(blank(arm), functions);
    }

    assertThat(taken).isEqualTo(arms);
  }

  @Test
  void everyEffectComesBeforeOrAfterTheStatus() {
    assertThat(matched()).contains(Effect.class.getPermittedSubclasses());
  }

  /** Asking for one variant is a question. Asking for several is a switch that nothing checks. */
  @ParameterizedTest
  @MethodSource("matched")
  void noClassTellsVariantsApartWithInstanceof(Class<?> type) {
    Set<Class<?>> variants = Set.of(type.getPermittedSubclasses());

    assertThat(
            ArchitectureTest.PROGRAM.stream()
                .filter(user -> !user.isEquivalentTo(type))
                .filter(
                    user ->
                        user.getInstanceofChecks().stream()
                                .map(InstanceofCheck::getRawType)
                                .filter(
                                    tested -> variants.stream().anyMatch(tested::isEquivalentTo))
                                .distinct()
                                .count()
                            > 1))
        .isEmpty();
  }

  @Test
  void everyOutcomeIsReadBackAsTheKindThatWasWritten() {
    assertThat(
            Stream.of(Outcome.class.getAnnotation(JsonSubTypes.class).value())
                .map(kind -> kind.name() + " " + kind.value()))
        .containsExactlyInAnyOrderElementsOf(
            Stream.of(Outcome.class.getPermittedSubclasses())
                .map(kind -> kind.getSimpleName().toLowerCase(Locale.ROOT) + " " + kind)
                .toList());
  }

  @Test
  void noSwitchOverAnEnumHasADefaultOrCanLeaveACaseOut() throws IOException {
    List<String> switches = new ArrayList<>();
    List<String> open = new ArrayList<>();
    for (CompilationUnitTree file : parseProgram()) {
      for (List<? extends CaseTree> cases : switchesIn(file)) {
        Set<String> labels =
            cases.stream()
                .flatMap(arm -> arm.getExpressions().stream())
                .map(Object::toString)
                .collect(toSet());
        List<Set<String>> possible = ENUMS.stream().filter(all -> all.containsAll(labels)).toList();

        if (!possible.isEmpty()) {
          String place = file.getSourceFile().getName() + " " + labels;
          switches.add(place);
          if (!possible.contains(labels)
              || cases.stream().anyMatch(arm -> arm.getExpressions().isEmpty())) {
            open.add(place);
          }
        }
      }
    }

    assertThat(switches).isNotEmpty();
    assertThat(open).isEmpty();
  }

  private static Iterable<? extends CompilationUnitTree> parseProgram() throws IOException {
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    try (Stream<Path> paths = Files.walk(ArchitectureTest.SOURCES);
        StandardJavaFileManager files = compiler.getStandardFileManager(null, null, UTF_8)) {
      List<Path> sources =
          paths
              .filter(path -> path.toString().endsWith(".java"))
              .filter(path -> !path.startsWith(ArchitectureTest.SOURCES.resolve("lang")))
              .toList();
      return ((JavacTask)
              compiler.getTask(
                  null, files, null, null, null, files.getJavaFileObjectsFromPaths(sources)))
          .parse();
    }
  }

  private static List<List<? extends CaseTree>> switchesIn(CompilationUnitTree file) {
    List<List<? extends CaseTree>> found = new ArrayList<>();
    new TreeScanner<Void, Void>() {
      @Override
      public Void visitSwitch(SwitchTree node, Void unused) {
        found.add(node.getCases());
        return super.visitSwitch(node, null);
      }

      @Override
      public Void visitSwitchExpression(SwitchExpressionTree node, Void unused) {
        found.add(node.getCases());
        return super.visitSwitchExpression(node, null);
      }
    }.scan(file, null);
    return found;
  }

  /** A value of the type, with nothing in it. */
  private static Object blank(Class<?> type) throws ReflectiveOperationException {
    if (type.isSealed()) {
      return blank(type.getPermittedSubclasses()[0]);
    }
    Constructor<?> constructor = type.getConstructors()[0];
    return constructor.newInstance(
        Stream.of(constructor.getParameterTypes()).map(Defaults::defaultValue).toArray());
  }
}
