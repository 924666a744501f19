package dev.starlane.local.apiserver;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Splitter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The objects that a list, a watch or a deletion is about. */
public record Selector(Address scope, List<Predicate<JsonNode>> terms) {
  private static final Splitter TERMS =
      Splitter.onPattern(",(?![^(]*\\))").trimResults().omitEmptyStrings();
  private static final Pattern EXISTS = Pattern.compile("(!?)\\s*([\\w./-]+)");
  private static final Pattern EQUALS = Pattern.compile("([\\w./-]+)\\s*(!=|==?)\\s*(.*)");
  private static final Pattern IN = Pattern.compile("([\\w./-]+)\\s+(in|notin)\\s*\\((.*)\\)");

  public static Selector of(Address scope) {
    return new Selector(scope, List.of());
  }

  static Selector parse(Address scope, String labels, String fields) {
    List<Predicate<JsonNode>> terms = new ArrayList<>();
    for (String text : TERMS.split(labels)) {
      terms.add(term(text, (json, key) -> json.at("/metadata/labels").path(key)));
    }
    for (String text : TERMS.split(fields)) {
      terms.add(term(text, (json, key) -> json.at("/" + key.replace('.', '/'))));
    }
    return new Selector(scope, terms);
  }

  boolean matches(StoredObject object) {
    return scope.covers(object.address())
        && terms.stream().allMatch(term -> term.test(object.json()));
  }

  private static Predicate<JsonNode> term(String text, BiFunction<JsonNode, String, JsonNode> at) {
    Matcher exists = EXISTS.matcher(text);
    if (exists.matches()) {
      String key = exists.group(2);
      boolean wanted = exists.group(1).isEmpty();
      return json -> at.apply(json, key).isValueNode() == wanted;
    }
    Matcher in = IN.matcher(text);
    Matcher term = in.matches() ? in : EQUALS.matcher(text);
    if (!term.matches()) {
      throw ApiRefusal.badRequest("\"" + text + "\" is not a selector");
    }
    String key = term.group(1);
    boolean wanted = !List.of("!=", "notin").contains(term.group(2));
    List<String> values = Splitter.on(',').trimResults().splitToList(term.group(3));
    return json -> {
      JsonNode value = at.apply(json, key);
      return (value.isValueNode() && values.contains(value.asText())) == wanted;
    };
  }
}
