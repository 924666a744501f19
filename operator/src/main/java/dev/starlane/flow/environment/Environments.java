package dev.starlane.flow.environment;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.starlane.api.Environment;
import dev.starlane.flow.pass.View;
import dev.starlane.plan.Digests;
import dev.starlane.plan.Json;
import dev.starlane.plan.TargetEnvironment;
import dev.starlane.text.AuthorNames;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Environment resources as packages see them. */
public final class Environments {
  /** Of two with one name the older counts, so that making another cannot lift its rules. */
  public static final Comparator<Environment> OLDEST_FIRST =
      comparing((Environment it) -> it.getMetadata().getCreationTimestamp())
          .thenComparing(it -> it.getMetadata().getName());

  private Environments() {}

  public static String nameOf(Environment environment) {
    String spelled = environment.spec().name();
    return spelled.isEmpty() ? environment.getMetadata().getName() : spelled;
  }

  public static TargetEnvironment target(Environment environment) {
    ObjectNode attributes = requireNonNullElse(environment.spec().attributes(), Json.object());
    return new TargetEnvironment(nameOf(environment), Json.write(attributes));
  }

  public static List<TargetEnvironment> targets(View view) {
    return present(view).stream().map(Environments::target).toList();
  }

  public static List<String> uids(View view) {
    return present(view).stream().map(it -> it.getMetadata().getUid()).toList();
  }

  /** Changes whenever a plan could. */
  public static String digest(View view) {
    return Digests.ofParts(List.of(Json.write(targets(view)), Json.write(uids(view))))
        .substring(0, 20);
  }

  /** Sorted by name, and without those that are being deleted or whose name no path can hold. */
  public static List<Environment> present(View view) {
    Map<String, Environment> byName = new TreeMap<>();
    view.environments().stream()
        .filter(it -> AuthorNames.isValid(nameOf(it)))
        .sorted(OLDEST_FIRST)
        .forEach(it -> byName.putIfAbsent(nameOf(it), it));
    return byName.values().stream().filter(it -> !it.isMarkedForDeletion()).toList();
  }
}
