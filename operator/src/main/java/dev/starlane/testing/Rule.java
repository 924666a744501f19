package dev.starlane.testing;

import com.google.common.base.Splitter;
import dev.starlane.lang.source.Position;
import dev.starlane.lang.value.Struct;
import java.util.ArrayList;
import java.util.List;
import net.starlark.java.annot.StarlarkBuiltin;
import net.starlark.java.annot.StarlarkMethod;
import net.starlark.java.eval.Printer;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkList;
import net.starlark.java.eval.StarlarkValue;

/** The scripted answers to the effects that match a pattern. */
@StarlarkBuiltin(name = "rule", doc = "What `t.shell` and the like return.")
final class Rule implements StarlarkValue {
  /** An answer that makes the effect itself fail. */
  @StarlarkBuiltin(name = "error", doc = "What `t.error` returns.")
  record Breakage(String message) implements StarlarkValue {
    @Override
    public void repr(Printer printer) {
      printer.append("<error ").repr(message).append(">");
    }
  }

  private final String kind;
  private final List<String> pieces;
  private final List<?> answers;
  private final Position position;
  private final List<Struct> calls = new ArrayList<>();

  Rule(String kind, String pattern, List<?> answers, Position position) {
    this.kind = kind;
    this.pieces = Splitter.on('*').splitToList(pattern);
    this.answers = answers;
    this.position = position;
  }

  @StarlarkMethod(
      name = "calls",
      structField = true,
      doc = "The effects that it has answered, in order.")
  public StarlarkList<Struct> calls() {
    return StarlarkList.immutableCopyOf(calls);
  }

  @Override
  public void repr(Printer printer) {
    printer.append("<" + kind + " rule ").repr(String.join("*", pieces)).append(">");
  }

  Position position() {
    return position;
  }

  boolean matches(String effect, String text) {
    String first = pieces.get(0);
    if (!kind.equals(effect) || !text.startsWith(first)) {
      return false;
    }
    if (pieces.size() == 1) {
      return text.equals(first);
    }
    int from = first.length();
    for (String piece : pieces.subList(1, pieces.size() - 1)) {
      int found = text.indexOf(piece, from);
      if (found < 0) {
        return false;
      }
      from = found + piece.length();
    }
    return text.substring(from).endsWith(pieces.get(pieces.size() - 1));
  }

  /** The last answer repeats. With none, it is {@code None}. */
  Object answer(Struct call) {
    calls.add(call);
    return answers.isEmpty()
        ? Starlark.NONE
        : answers.get(Math.min(calls.size(), answers.size()) - 1);
  }
}
