package dev.starlane.authoring.graph;

import dev.starlane.lang.source.ScriptException;
import dev.starlane.plan.Snapshot;
import dev.starlane.plan.WorkKind;
import dev.starlane.sdk.PackageOutline;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A package's phases and the flows of their work, in each format that they can be drawn in. */
public final class PackageGraph {
  private static final int MOST_NAMES = 12;

  record Stage(
      String name,
      @Nullable String approval,
      @Nullable Integer maxParallel,
      boolean rollback,
      List<Group> groups) {
    /** Its settings in words, like "at most 2 at a time", or empty. */
    String note() {
      List<String> parts = new ArrayList<>();
      if (maxParallel != null) {
        parts.add("at most " + maxParallel + " at a time");
      }
      if (rollback) {
        parts.add("all roll back on failure");
      }
      return String.join(", ", parts);
    }
  }

  /** The work of one phase that differs only in name. */
  record Group(Shape shape, List<String> names) {
    /** Like "deploy" or "deploy × 4". */
    String verb() {
      return (shape.kind() == WorkKind.CALL ? "call" : "deploy")
          + (names.size() > 1 ? " × " + names.size() : "");
    }

    /** As many names as a picture has room for, and a count of the others. */
    List<String> someNames() {
      if (names.size() <= MOST_NAMES) {
        return names;
      }
      List<String> some = new ArrayList<>(names.subList(0, MOST_NAMES - 1));
      some.add("+" + (names.size() - some.size()) + " more");
      return some;
    }

    String title(List<String> shown) {
      return verb()
          + ": "
          + String.join(", ", shown)
          + (shape.annotation().isEmpty() ? "" : " (" + shape.annotation() + ")");
    }
  }

  record Shape(
      WorkKind kind,
      String annotation,
      StepGraph up,
      @Nullable StepGraph afterFailure,
      @Nullable StepGraph down) {}

  private final String name;
  private final List<Stage> stages = new ArrayList<>();

  /** Evaluates the snapshot's top level, and no step. */
  public PackageGraph(Snapshot snapshot) throws ScriptException {
    PackageOutline outline = new PackageOutline(snapshot);
    StepGraphFinder finder = new StepGraphFinder(outline);
    name = Labels.line(snapshot.packageName());
    for (PackageOutline.Section phase : outline.phases()) {
      Map<Shape, List<String>> names = new LinkedHashMap<>();
      for (PackageOutline.Item item : phase.work()) {
        StepGraph down = item.down() == null ? null : finder.from(item.down());
        Shape shape =
            new Shape(
                item.kind(),
                finder.label(item.annotation()),
                finder.from(item.up()),
                finder.afterFailure(item.onFailure(), item.rollback()).orElse(null),
                down);
        names.computeIfAbsent(shape, unused -> new ArrayList<>()).add(finder.label(item.name()));
      }
      List<Group> groups =
          names.entrySet().stream()
              .map(each -> new Group(each.getKey(), List.copyOf(each.getValue())))
              .toList();
      String approval =
          phase.approval() == null
              ? null
              : finder.label(phase.approval().isBlank() ? "Approval" : phase.approval());
      stages.add(
          new Stage(
              finder.label(phase.name()), approval, phase.maxParallel(), phase.rollback(), groups));
    }
  }

  public String text() {
    return TextGraph.of(name, stages);
  }

  public String mermaid() {
    return Diagram.of(stages).mermaid();
  }

  public String dot() {
    return Diagram.of(stages).dot(name);
  }

  public String svg() {
    return PackagePicture.of(name, stages);
  }
}
