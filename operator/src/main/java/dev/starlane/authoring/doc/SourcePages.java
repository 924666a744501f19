package dev.starlane.authoring.doc;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import com.google.common.collect.Sets;
import dev.starlane.authoring.doc.Block.Entry;
import dev.starlane.authoring.doc.Library.Definition;
import dev.starlane.lang.syntax.Argument;
import dev.starlane.lang.syntax.Expression;
import dev.starlane.lang.syntax.Parameter;
import dev.starlane.lang.syntax.Statement;
import dev.starlane.lang.syntax.SyntaxPrinter;
import dev.starlane.lang.syntax.SyntaxTree;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes the page of a Starlark file: its docstring, then each public name in source order. */
final class SourcePages {
  private static final int LONGEST_VALUE = 120;

  private final Library library;
  private final Directives directives;
  private final Consumer<String> warnings;

  /** The structs being described, so that one that holds itself ends. */
  private final Set<Object> open = Sets.newIdentityHashSet();

  SourcePages(Library library, Consumer<String> warnings) {
    this.library = library;
    this.directives = new Directives(warnings);
    this.warnings = warnings;
  }

  Page page(String path, String label, SyntaxTree file) {
    List<Block> blocks = new ArrayList<>(List.of(new Block.CurrentFile(label)));
    blocks.addAll(whole(file.statements()));
    for (Statement statement : file.statements()) {
      if (statement instanceof Statement.Def def) {
        blocks.addAll(describe(def.name().name(), new Definition(file, def, null), false));
      } else if (statement instanceof Statement.Assign assign
          && assign.target() instanceof Expression.Name name) {
        blocks.addAll(describe(name.name(), new Definition(file, assign.value(), assign), false));
      }
    }
    return new Page(path, label, blocks);
  }

  private List<Block> describe(String name, Definition written, boolean method) {
    if (name.startsWith("_") || name.contains("._")) {
      return List.of();
    }
    Definition found = library.follow(written);
    List<Block> body = new ArrayList<>(explanation(written));
    if (body.isEmpty()) {
      body.addAll(explanation(found));
    }
    Place place = Place.of(found.node().position());
    if (found.node() instanceof Statement.Def def) {
      return List.of(function(name, found.file(), def, method, body));
    }
    if (found.node() instanceof Expression.Lambda lambda) {
      Statement.Def def =
          new Statement.Def(
              lambda.position(),
              new Expression.Name(lambda.position(), name),
              lambda.parameters(),
              null,
              List.of());
      return List.of(function(name, found.file(), def, method, body));
    }
    Optional<List<Argument>> members = Library.arguments(found.node(), "struct");
    if (members.isPresent() && open.add(found.node())) {
      List<Block> blocks = struct(name, found, members.get(), body);
      open.remove(found.node());
      return blocks;
    }
    Optional<List<Argument>> fields = Library.arguments(found.node(), "record");
    Optional<List<Argument>> values = Library.arguments(found.node(), "enum");
    fields.ifPresent(
        all ->
            all.stream()
                .filter(each -> each.name() != null)
                .forEach(each -> body.add(field(found.file(), each, place))));
    values.ifPresent(
        all ->
            body.add(
                new Block.Prose(
                    all.stream()
                        .map(
                            each ->
                                (each.kind() == Argument.Kind.STAR ? "those in " : "")
                                    + Markup.code(text(each.value())))
                        .collect(joining(", ", "An enum with the values ", ".")),
                    place)));
    if (fields.isPresent() || values.isPresent()) {
      return List.of(new Entry(Entry.TYPEDEF, name, "", "", "", body, place));
    }
    Statement.Assign assignment = found.assignment();
    String value = text((Expression) found.node());
    return List.of(
        new Entry(
            Entry.FIELD,
            name,
            "",
            assignment == null ? "" : type(found.file(), assignment.type()),
            value.length() > LONGEST_VALUE ? "" : value,
            body,
            place));
  }

  private List<Block> struct(
      String name, Definition struct, List<Argument> members, List<Block> body) {
    boolean typedef = members.stream().anyMatch(member -> "TYPEDEF".equals(member.name()));
    List<Block> inside = new ArrayList<>();
    for (Argument member : members) {
      Definition value = new Definition(struct.file(), member.value(), null);
      String key = member.name();
      if ("TYPEDEF".equals(key)) {
        if (library.follow(value).node() instanceof Statement.Def def) {
          body.addAll(whole(def.body()));
        }
      } else if (key != null) {
        inside.addAll(describe(typedef ? key : name + "." + key, value, typedef));
      }
    }
    Place place = Place.of(struct.node().position());
    if (typedef) {
      body.addAll(inside);
      return List.of(new Entry(Entry.TYPEDEF, name, "", "", "", body, place));
    }
    inside.add(0, new Entry(Entry.FIELD, name, "", "struct", "", body, place));
    return inside;
  }

  private Entry field(SyntaxTree file, Argument field, Place record) {
    Expression type = field.value();
    Expression value = null;
    List<Argument> parts = Library.arguments(type, "field").orElse(List.of());
    for (int i = 0; i < parts.size(); i++) {
      if (i == 0 && !"default".equals(parts.get(i).name())) {
        type = parts.get(i).value();
      } else {
        value = parts.get(i).value();
      }
    }
    Place place = Place.of(field.position());
    List<Block> body = place.equals(record) ? List.of() : comments(file, place);
    return new Entry(
        Entry.FIELD, requireNonNull(field.name()), "", type(file, type), text(value), body, place);
  }

  private Entry function(
      String name, SyntaxTree file, Statement.Def def, boolean method, List<Block> body) {
    Docstring doc = Docstring.of(def.body(), directives);
    body.addAll(doc.body());
    Place place = Place.of(def.position());
    List<String> signature = new ArrayList<>();
    for (Parameter parameter : def.parameters()) {
      Entry said = doc.rows().remove(parameter.name());
      if (method && signature.isEmpty() && parameter.name().equals("self")) {
        continue;
      }
      if (parameter.kind() == Parameter.Kind.KEYWORD_ONLY
          && signature.stream().noneMatch(each -> each.startsWith("*"))) {
        signature.add("*");
      }
      String stars =
          parameter.isNamed() ? "" : parameter.kind() == Parameter.Kind.VARARGS ? "*" : "**";
      Entry row =
          merged(
              new Entry(
                  Entry.ARG,
                  stars + parameter.name(),
                  "",
                  type(file, parameter.type()),
                  text(parameter.defaultValue()),
                  List.of(),
                  Place.of(parameter.position())),
              said);
      signature.add(
          row.name() + (parameter.hasDefault() ? "=" + text(parameter.defaultValue()) : ""));
      body.add(row);
    }
    Entry result =
        merged(
            new Entry(Entry.RETURN, "", "", type(file, def.returnType()), "", List.of(), place),
            doc.rows().remove(""));
    for (Entry extra : doc.rows().values()) {
      if (def.parameters().stream().noneMatch(each -> each.kind() == Parameter.Kind.KWARGS)) {
        warnings.accept(extra.place().warning(name + " has no parameter \"" + extra.name() + "\""));
      }
      body.add(extra);
    }
    if (!result.type().isEmpty() || !result.body().isEmpty()) {
      body.add(result);
    }
    return new Entry(
        Entry.FUNCTION, name, "(" + String.join(", ", signature) + ")", "", "", body, place);
  }

  /** An annotation is checked, so it wins. A written default tells what {@code None} stands for. */
  private static Entry merged(Entry code, @Nullable Entry said) {
    if (said == null) {
      return code;
    }
    Entry typed = code.type().isEmpty() ? said : code;
    return new Entry(
        code.kind(),
        code.name(),
        "",
        typed.type(),
        said.value().isEmpty() ? code.value() : said.value(),
        said.body(),
        typed.place());
  }

  private List<Block> whole(List<Statement> statements) {
    Docstring doc = Docstring.of(statements, directives);
    return Stream.<Block>concat(doc.body().stream(), doc.rows().values().stream()).toList();
  }

  /** The string after an assignment, or else the comment on it. */
  private List<Block> explanation(Definition definition) {
    Statement.Assign assignment = definition.assignment();
    if (assignment == null) {
      return List.of();
    }
    List<Statement> all = definition.file().statements();
    List<Block> after = whole(all.subList(all.indexOf(assignment) + 1, all.size()));
    return after.isEmpty() ? comments(definition.file(), Place.of(assignment.position())) : after;
  }

  /** The comment lines right above a line, and the comment at its end. */
  private List<Block> comments(SyntaxTree file, Place place) {
    List<String> lines = new ArrayList<>();
    int first = place.line();
    for (SyntaxTree.Comment comment : Lists.reverse(file.comments())) {
      int line = comment.position().line();
      if (line == place.line()
          || (line == first - 1
              && comment.position().sourceLine().orElse("").strip().startsWith("#"))) {
        lines.add(0, comment.text().replaceFirst("^ ", ""));
        first = line;
      }
    }
    return directives.parse(new Lines(lines, new Place(place.file(), first)));
  }

  /** A type loaded under another name is shown by the name that its own page gives it. */
  private static String type(SyntaxTree file, @Nullable Expression annotation) {
    Map<String, String> originals = new HashMap<>();
    for (Statement statement : file.statements()) {
      if (statement instanceof Statement.Load load) {
        load.imports().forEach(each -> originals.put(each.local().name(), each.original()));
      }
    }
    return Targets.TYPE_PART
        .matcher(text(annotation))
        .replaceAll(
            part -> Matcher.quoteReplacement(originals.getOrDefault(part.group(), part.group())));
  }

  private static String text(@Nullable Expression expression) {
    return expression == null ? "" : SyntaxPrinter.print(expression);
  }
}
