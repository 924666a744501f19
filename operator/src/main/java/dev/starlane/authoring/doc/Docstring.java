package dev.starlane.authoring.doc;

import dev.starlane.authoring.doc.Block.Entry;
import dev.starlane.lang.syntax.Expression;
import dev.starlane.lang.syntax.Statement;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A docstring, with its sections taken apart.
 *
 * @param rows by the argument's name without stars; the result has the empty name
 */
record Docstring(List<Block> body, Map<String, Entry> rows) {
  private static final Pattern SECTION =
      Pattern.compile("(Args|Arguments|Returns?|Deprecated):(.*)");
  private static final Pattern ARGUMENT =
      Pattern.compile("\\s*\\*{0,2}([\\p{L}\\w]+)\\s*(?:\\((.*?)\\))?:(.*)");

  /** The docstring that the statements start with. Empty if they start with none. */
  static Docstring of(List<Statement> statements, Directives directives) {
    Docstring doc = new Docstring(new ArrayList<>(), new LinkedHashMap<>());
    if (!statements.isEmpty()
        && statements.get(0) instanceof Statement.Evaluate first
        && first.expression() instanceof Expression.StringLiteral text) {
      Lines lines = Lines.of(text.value(), Place.of(text.position()));
      doc.read(lines.startingWith(text.value().lines().findFirst().orElse("")), directives);
    }
    return doc;
  }

  private void read(Lines lines, Directives directives) {
    int prose = 0;
    int at = 0;
    while (at < lines.size()) {
      Matcher section = SECTION.matcher(lines.get(at));
      if (!section.matches()) {
        at = lines.pastCode(at);
        continue;
      }
      body.addAll(directives.parse(lines.slice(prose, at)));
      // On the docstring's first line a heading has no indent, so its section
      // need not be indented under it.
      int end = lines.endOf(at);
      while (at == 0 && end < lines.size() && !SECTION.matcher(lines.get(end)).matches()) {
        end = lines.endOf(end);
      }
      Lines content = lines.slice(at, end).startingWith(section.group(2));
      switch (section.group(1)) {
        case "Args", "Arguments" -> arguments(content, directives);
        case "Deprecated" ->
            body.add(new Block.Aside("admonition", "Deprecated", directives.parse(content)));
        default -> rows.put("", directives.row("", content));
      }
      at = end;
      prose = at;
    }
    body.addAll(directives.parse(lines.slice(prose, at)));
  }

  private void arguments(Lines lines, Directives directives) {
    int at = 0;
    while (at < lines.size()) {
      Matcher argument = ARGUMENT.matcher(lines.get(at));
      int end = lines.get(at).isBlank() ? at + 1 : lines.endOf(at);
      if (argument.matches()) {
        String type = argument.group(2) == null ? "" : "{type}`" + argument.group(2) + "`";
        rows.put(
            argument.group(1),
            directives.row(
                argument.group(1), lines.slice(at, end).startingWith(type + argument.group(3))));
      } else {
        body.addAll(directives.parse(lines.slice(at, end)));
      }
      at = end;
    }
  }
}
