package dev.starlane.lang.value;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.IntPredicate;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkInt;
import net.starlark.java.eval.Tuple;
import org.jspecify.annotations.Nullable;

/** The methods of one string. Indexes count code points. */
record StringMethods(String text) implements NativeFunction.Body {
  static final Map<String, NativeFunction.Header> HEADERS =
      NativeFunction.headers(
          """
      capitalize, codepoint_ords, codepoints, count sub start? end?, elem_ords, elems,
      endswith sub start? end?, find sub start? end?, format * **, index sub start? end?,
      isalnum, isalpha, isdigit, islower, isspace, istitle, isupper, join elements, lower,
      lstrip chars?, partition sep, removeprefix prefix, removesuffix suffix,
      replace old new count?, rfind sub start? end?, rindex sub start? end?, rpartition sep,
      rsplit sep? maxsplit?, rstrip chars?, split sep? maxsplit?, splitlines keepends?,
      startswith sub start? end?, strip chars?, title, upper
      """);

  @Override
  public Object run(NativeCall call) throws EvalException {
    String name = call.function();
    return switch (name) {
      case "capitalize" ->
          text.isEmpty()
              ? text
              : Character.toString(Character.toTitleCase(text.codePointAt(0)))
                  + text.substring(text.offsetByCodePoints(0, 1)).toLowerCase(Locale.ROOT);
      case "codepoints", "elems" -> call.list(characters());
      case "codepoint_ords", "elem_ords" ->
          call.list(characters().stream().map(c -> StarlarkInt.of(c.codePointAt(0))).toList());
      case "count" -> StarlarkInt.of(count(window(call), call.string(0)));
      case "startswith", "endswith" -> hasAffix(call);
      case "find", "rfind", "index", "rindex" -> find(call);
      case "format" -> Formats.braces(text, call);
      case "isalnum" -> all(Character::isLetterOrDigit);
      case "isalpha" -> all(Character::isLetter);
      case "isdigit" -> all(Character::isDigit);
      case "isspace" -> all(StringMethods::isSpace);
      case "islower" -> hasCase() && all(c -> !isCased(c) || Character.isLowerCase(c));
      case "isupper" -> hasCase() && all(c -> !isCased(c) || Character.isUpperCase(c));
      case "istitle" -> hasCase() && text.equals(title());
      case "join" -> join(call);
      case "lower" -> text.toLowerCase(Locale.ROOT);
      case "upper" -> text.toUpperCase(Locale.ROOT);
      case "title" -> title();
      case "strip", "lstrip", "rstrip" -> strip(call);
      case "partition", "rpartition" -> partition(call);
      case "removeprefix" ->
          text.startsWith(call.string(0)) ? text.substring(call.string(0).length()) : text;
      case "removesuffix" ->
          text.endsWith(call.string(0))
              ? text.substring(0, text.length() - call.string(0).length())
              : text;
      case "replace" -> replace(call.string(0), call.string(1), call.integer(2, -1));
      case "split" ->
          call.list(split(text, call.given(0) ? separator(call) : null, call.integer(1, -1)));
      case "rsplit" ->
          call.list(
              Lists.reverse(
                      split(
                          reverse(text),
                          call.given(0) ? reverse(separator(call)) : null,
                          call.integer(1, -1)))
                  .stream()
                  .map(StringMethods::reverse)
                  .toList());
      case "splitlines" -> call.list(lines(call.given(0) && Starlark.truth(call.get(0))));
      default -> throw new IllegalArgumentException(name);
    };
  }

  private List<String> characters() throws EvalException {
    ValueLimits.checkElements(CodePoints.length(text));
    return CodePoints.characters(text);
  }

  private boolean all(IntPredicate test) {
    return !text.isEmpty() && text.codePoints().allMatch(test);
  }

  private boolean hasCase() {
    return text.codePoints().anyMatch(StringMethods::isCased);
  }

  private static boolean isCased(int c) {
    return Character.isLowerCase(c) || Character.isUpperCase(c) || Character.isTitleCase(c);
  }

  private static boolean isSpace(int c) {
    return Character.isSpaceChar(c) || (c >= '\t' && c <= '\r') || c == 0x85;
  }

  private static String reverse(String text) {
    return new StringBuilder(text).reverse().toString();
  }

  private int bound(int index) {
    int length = CodePoints.length(text);
    int clamped = index < 0 ? Math.max(0, index + length) : Math.min(index, length);
    return length == text.length() ? clamped : text.offsetByCodePoints(0, clamped);
  }

  private String window(NativeCall call) throws EvalException {
    int start = bound(call.integer(1, 0));
    return text.substring(start, Math.max(start, bound(call.integer(2, Integer.MAX_VALUE))));
  }

  private static int count(String text, String part) {
    if (part.isEmpty()) {
      return CodePoints.length(text) + 1;
    }
    int count = 0;
    for (int at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + part.length())) {
      count++;
    }
    return count;
  }

  private boolean hasAffix(NativeCall call) throws EvalException {
    String window = window(call);
    for (Object affix : call.get(0) instanceof Tuple tuple ? tuple : Tuple.of(call.get(0))) {
      if (call.function().equals("startswith")
          ? window.startsWith(call.string(affix))
          : window.endsWith(call.string(affix))) {
        return true;
      }
    }
    return false;
  }

  private StarlarkInt find(NativeCall call) throws EvalException {
    String part = call.string(0);
    int at =
        call.function().startsWith("r")
            ? window(call).lastIndexOf(part)
            : window(call).indexOf(part);
    if (at < 0 && call.function().endsWith("index")) {
      throw call.error("substring not found");
    }
    return StarlarkInt.of(at < 0 ? -1 : text.codePointCount(0, bound(call.integer(1, 0)) + at));
  }

  private String join(NativeCall call) throws EvalException {
    StringJoiner out = new StringJoiner(text);
    long length = -text.length();
    for (Object element : call.iterable(0)) {
      String part = call.string(element);
      length += text.length() + part.length();
      ValueLimits.checkText(length);
      out.add(part);
    }
    return out.toString();
  }

  private String title() {
    StringBuilder out = new StringBuilder();
    boolean inWord = false;
    for (int c : text.codePoints().toArray()) {
      out.appendCodePoint(inWord ? Character.toLowerCase(c) : Character.toTitleCase(c));
      inWord = isCased(c);
    }
    return out.toString();
  }

  private String strip(NativeCall call) throws EvalException {
    String chars = call.given(0) ? call.string(0) : null;
    IntPredicate unwanted = c -> chars == null ? isSpace(c) : chars.indexOf(c) >= 0;
    int start = 0;
    int end = text.length();
    while (!call.function().equals("rstrip")
        && start < end
        && unwanted.test(text.codePointAt(start))) {
      start = text.offsetByCodePoints(start, 1);
    }
    while (!call.function().equals("lstrip")
        && start < end
        && unwanted.test(text.codePointBefore(end))) {
      end = text.offsetByCodePoints(end, -1);
    }
    return text.substring(start, end);
  }

  private static String separator(NativeCall call) throws EvalException {
    if (call.string(0).isEmpty()) {
      throw call.error("empty separator");
    }
    return call.string(0);
  }

  private Tuple partition(NativeCall call) throws EvalException {
    String separator = separator(call);
    boolean first = call.function().equals("partition");
    int at = first ? text.indexOf(separator) : text.lastIndexOf(separator);
    if (at < 0) {
      return first ? Tuple.of(text, "", "") : Tuple.of("", "", text);
    }
    return Tuple.of(text.substring(0, at), separator, text.substring(at + separator.length()));
  }

  private String replace(String old, String replacement, int most) throws EvalException {
    int times = Math.min(count(text, old), most < 0 ? Integer.MAX_VALUE : most);
    ValueLimits.checkText(text.length() + (long) times * (replacement.length() - old.length()));
    StringBuilder out = new StringBuilder();
    int from = 0;
    for (int i = 0; i < times; i++) {
      int at = old.isEmpty() && i > 0 ? text.offsetByCodePoints(from, 1) : text.indexOf(old, from);
      out.append(text, from, at).append(replacement);
      from = at + old.length();
    }
    return out.append(text, from, text.length()).toString();
  }

  private static List<String> split(String text, @Nullable String separator, int most)
      throws EvalException {
    List<String> parts = new ArrayList<>();
    int from = 0;
    while (true) {
      if (separator == null) {
        from = skip(text, from, true);
        if (from == text.length()) {
          return parts;
        }
      }
      int at = separator == null ? skip(text, from, false) : text.indexOf(separator, from);
      if (at < 0 || parts.size() == most) {
        parts.add(text.substring(from));
        return parts;
      }
      parts.add(text.substring(from, at));
      ValueLimits.checkElements(parts.size());
      from = at + (separator == null ? 0 : separator.length());
    }
  }

  private static int skip(String text, int from, boolean spaces) {
    int at = from;
    while (at < text.length() && isSpace(text.charAt(at)) == spaces) {
      at++;
    }
    return at;
  }

  private List<String> lines(boolean keepEnds) throws EvalException {
    List<String> lines = new ArrayList<>();
    int from = 0;
    while (from < text.length()) {
      int end = from;
      while (end < text.length() && text.charAt(end) != '\n' && text.charAt(end) != '\r') {
        end++;
      }
      int next = Math.min(text.length(), end + (text.startsWith("\r\n", end) ? 2 : 1));
      lines.add(text.substring(from, keepEnds ? next : end));
      ValueLimits.checkElements(lines.size());
      from = next;
    }
    return lines;
  }
}
