package dev.starlane.sdk.modules.kube;

import com.fasterxml.jackson.databind.JsonNode;
import dev.starlane.plan.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import net.starlark.java.eval.EvalException;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.constructor.SafeConstructor;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.representer.Representer;
import org.yaml.snakeyaml.resolver.Resolver;

/** Kubernetes objects in text. It is YAML 1.1, as for kubectl, so {@code 0755} is octal. */
final class Manifests {
  private Manifests() {}

  /** Leaves out empty documents. */
  static List<JsonNode> parse(String text) throws EvalException {
    LoaderOptions loading = new LoaderOptions();
    DumperOptions dumping = new DumperOptions();
    Yaml yaml =
        new Yaml(
            new SafeConstructor(loading),
            new Representer(dumping),
            dumping,
            loading,
            new DatesAsText());
    List<JsonNode> documents = new ArrayList<>();
    try {
      for (Object document : yaml.loadAll(text)) {
        if (document != null) {
          documents.add(Json.tree(Json.write(document)));
        }
      }
    } catch (MarkedYAMLException e) {
      Mark mark = e.getProblemMark();
      String place =
          mark == null
              ? ""
              : " at line %d, column %d".formatted(mark.getLine() + 1, mark.getColumn() + 1);
      throw new EvalException("the manifest is not valid YAML" + place + ": " + e.getProblem(), e);
    } catch (YAMLException | IllegalArgumentException e) {
      throw new EvalException("the manifest is not valid YAML: " + e.getMessage(), e);
    }
    return documents;
  }

  private static final class DatesAsText extends Resolver {
    @Override
    public void addImplicitResolver(Tag tag, Pattern pattern, String first, int limit) {
      if (!tag.equals(Tag.TIMESTAMP)) {
        super.addImplicitResolver(tag, pattern, first, limit);
      }
    }
  }
}
