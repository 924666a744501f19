package dev.starlane.lang.builtin;

import dev.starlane.lang.value.BuiltinModule;
import dev.starlane.lang.value.NativeCall;
import dev.starlane.lang.value.NativeFunction;
import dev.starlane.lang.value.ValueLimits;
import java.util.Objects;
import net.starlark.java.eval.EvalException;
import net.starlark.java.lib.json.Json;

/** The {@code json} and {@code yaml} modules. Neither codec is loaded until it is called. */
final class Encodings {
  private Encodings() {}

  static BuiltinModule json() {
    return new BuiltinModule(
        "json",
        NativeFunction.family(
            "decode x default?, encode x, encode_indent x **, indent s **", Encodings::json));
  }

  static BuiltinModule yaml() {
    return new BuiltinModule(
        "yaml",
        NativeFunction.family("decode x, decode_all x, encode x", call -> YamlCodec.call(call)));
  }

  private static Object json(NativeCall call) throws EvalException, InterruptedException {
    if (call.function().equals("decode")) {
      String text = call.string(0);
      checkBrackets(text);
      try {
        return Json.INSTANCE.decode(text, call.thread());
      } catch (EvalException e) {
        if (call.has(1)) {
          return call.get(1);
        }
        throw new EvalException("json.decode: " + e.getMessage(), e);
      }
    }
    ValueLimits.checkPrintable(call.get(0));
    String text =
        call.function().equals("indent") ? call.string(0) : Json.INSTANCE.encode(call.get(0));
    if (!call.function().equals("encode")) {
      String prefix = call.string(Objects.requireNonNullElse(call.keywords().remove("prefix"), ""));
      String indent =
          call.string(Objects.requireNonNullElse(call.keywords().remove("indent"), "\t"));
      if (!call.keywords().isEmpty()) {
        throw call.error("the keyword arguments are \"prefix\" and \"indent\"");
      }
      Layout layout = checkBrackets(text);
      ValueLimits.checkText(layout.lines() * prefix.length() + layout.indents() * indent.length());
      text = Json.INSTANCE.indent(text, prefix, indent);
    }
    ValueLimits.checkText(text.length());
    return text;
  }

  /** How many line breaks and indents the indented form of some JSON has, at most. */
  private record Layout(long lines, long indents) {}

  private static Layout checkBrackets(String json) throws EvalException {
    int depth = 0;
    long lines = 0;
    long indents = 0;
    boolean quoted = false;
    boolean escaped = false;
    for (int i = 0; i < json.length(); i++) {
      char c = json.charAt(i);
      if (quoted) {
        quoted = escaped || c != '"';
        escaped = !escaped && c == '\\';
      } else if (c == '"') {
        quoted = true;
      } else if ("[{,}]".indexOf(c) >= 0) {
        depth += Integer.signum(2 - "[{,}]".indexOf(c));
        ValueLimits.checkDepth(depth);
        lines++;
        indents += depth;
      }
    }
    return new Layout(lines, indents);
  }
}
