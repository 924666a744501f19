package dev.starlane.authoring.doc;

import com.google.common.collect.Sets;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.lang.source.SourceFile;
import dev.starlane.lang.syntax.Argument;
import dev.starlane.lang.syntax.Expression;
import dev.starlane.lang.syntax.LoadPath;
import dev.starlane.lang.syntax.Node;
import dev.starlane.lang.syntax.Parser;
import dev.starlane.lang.syntax.Statement;
import dev.starlane.lang.syntax.SyntaxTree;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The files under one source root, and what their top-level names stand for. */
final class Library {
  /** A def or an expression, and the assignment that gave it its first name, if one did. */
  record Definition(SyntaxTree file, Node node, Statement.@Nullable Assign assignment) {}

  private static final int MAX_BYTES = 16 << 20;

  private final Path root;
  private final Consumer<String> warnings;
  private final Map<String, SyntaxTree> parsed = new HashMap<>();

  Library(Path root, Consumer<String> warnings) {
    this.root = root;
    this.warnings = warnings;
  }

  SourceFile source(String path) throws IOException, ScriptException {
    try (InputStream in = Files.newInputStream(root.resolve(path))) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new IOException("it is larger than the limit of 16 MiB");
      }
      return SourceFile.decode(path, bytes);
    }
  }

  SyntaxTree file(String path) throws IOException, ScriptException {
    SyntaxTree tree = parsed.get(path);
    if (tree == null) {
      tree = Parser.parse(source(path));
      parsed.put(path, tree);
    }
    return tree;
  }

  /** Follows names, loads and members of structs as far as the syntax shows. */
  Definition follow(Definition start) {
    return follow(start, Sets.newIdentityHashSet());
  }

  private Definition follow(Definition start, Set<Node> open) {
    if (!open.add(start.node())) {
      return start;
    }
    Optional<Definition> next = Optional.empty();
    if (start.node() instanceof Expression.Name name) {
      next = find(start.file(), name.name(), open);
    } else if (start.node() instanceof Expression.Dot dot) {
      Definition owner = follow(new Definition(start.file(), dot.object(), null), open);
      next =
          arguments(owner.node(), "struct").stream()
              .flatMap(List::stream)
              .filter(member -> dot.name().equals(member.name()))
              .findFirst()
              .map(member -> new Definition(owner.file(), member.value(), null));
    }
    Definition end = next.map(found -> follow(found, open)).orElse(start);
    open.remove(start.node());
    return end;
  }

  private Optional<Definition> find(SyntaxTree file, String name, Set<Node> open) {
    for (Statement statement : file.statements()) {
      if (statement instanceof Statement.Def def && def.name().name().equals(name)) {
        return Optional.of(new Definition(file, def, null));
      }
      if (statement instanceof Statement.Assign assign
          && assign.target() instanceof Expression.Name target
          && target.name().equals(name)) {
        return Optional.of(new Definition(file, assign.value(), assign));
      }
      if (statement instanceof Statement.Load load) {
        for (Statement.Import each : load.imports()) {
          if (each.local().name().equals(name) && open.add(each)) {
            Optional<Definition> found = loaded(load, each, open);
            open.remove(each);
            return found;
          }
        }
      }
    }
    return Optional.empty();
  }

  private Optional<Definition> loaded(Statement.Load load, Statement.Import name, Set<Node> open) {
    String why;
    try {
      Optional<Definition> found =
          find(file(LoadPath.resolve(load.module())), name.original(), open);
      if (found.isPresent()) {
        return found;
      }
      why = "the file does not define it";
    } catch (ScriptException e) {
      why = e.getMessage();
    } catch (IOException | InvalidPathException e) {
      why = "the file cannot be read";
    }
    warnings.accept(
        Place.of(name.position())
            .warning(
                "cannot document \""
                    + name.original()
                    + "\" of \""
                    + load.module().value()
                    + "\": "
                    + why));
    return Optional.empty();
  }

  /** The arguments, if the node calls the function of that name. */
  static Optional<List<Argument>> arguments(Node node, String function) {
    return node instanceof Expression.Call call
            && call.function() instanceof Expression.Name name
            && name.name().equals(function)
        ? Optional.of(call.arguments())
        : Optional.empty();
  }
}
