package dev.starlane.sdk.builtin;

import dev.starlane.lang.LoadedModule;
import dev.starlane.lang.source.Position;
import dev.starlane.lang.syntax.Expression;
import dev.starlane.lang.syntax.Node;
import dev.starlane.lang.syntax.Statement;
import java.util.Collection;
import java.util.HashSet;
import java.util.Set;

/** The calls that are a whole statement, so that nothing receives what they return. */
final class BareCalls {
  private final Set<Position> sites = new HashSet<>();

  BareCalls(Collection<LoadedModule> modules) {
    modules.forEach(module -> module.tree().statements().forEach(this::collect));
  }

  boolean includes(Position site) {
    return sites.contains(site);
  }

  private void collect(Node node) {
    if (node instanceof Statement.Evaluate statement
        && statement.expression() instanceof Expression.Call call) {
      sites.add(call.site());
    } else if (!(node instanceof Expression)) {
      node.children().forEach(this::collect);
    }
  }
}
