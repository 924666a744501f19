package dev.starlane.lang.builtin;

import dev.starlane.lang.types.EnumValue;
import dev.starlane.lang.value.NativeCall;
import dev.starlane.lang.value.StarlarkBytes;
import dev.starlane.lang.value.ValueLimits;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkFloat;
import net.starlark.java.eval.StarlarkInt;
import net.starlark.java.eval.StarlarkIterable;
import net.starlark.java.eval.Structure;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.Dump;
import org.snakeyaml.engine.v2.api.DumpSettings;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.common.FlowStyle;
import org.snakeyaml.engine.v2.common.ScalarStyle;
import org.snakeyaml.engine.v2.events.CollectionEndEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.Tag;
import org.snakeyaml.engine.v2.representer.StandardRepresenter;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** YAML 1.2 with the core schema: plain data only, with keys in their order. */
final class YamlCodec {
  /** Strings that a YAML 1.1 reader, such as kubectl, could take for something else. */
  private static final Pattern AMBIGUOUS =
      Pattern.compile(
          "(?i)y|n|yes|no|on|off|true|false|null|~|=|<<|[-+]?[0-9][0-9_:.]*|0[xbo][0-9a-f_]+|\\d{4}-\\d\\d-\\d\\d.*");

  private final NativeCall call;
  private int decoded;

  private YamlCodec(NativeCall call) {
    this.call = call;
  }

  static Object call(NativeCall call) throws EvalException {
    try {
      return call.function().equals("encode")
          ? encode(call.get(0))
          : new YamlCodec(call).decode(call.string(0));
    } catch (YamlEngineException e) {
      throw new EvalException(
          "yaml." + call.function() + ": " + String.valueOf(e.getMessage()).strip(), e);
    }
  }

  private static String encode(Object value) throws EvalException {
    ValueLimits.checkPrintable(value);
    DumpSettings settings =
        DumpSettings.builder()
            .setDefaultFlowStyle(FlowStyle.BLOCK)
            .setSchema(new CoreSchema())
            .setSplitLines(false)
            .build();
    StandardRepresenter representer =
        new StandardRepresenter(settings) {
          @Override
          protected Node representScalar(Tag tag, String text, ScalarStyle style) {
            boolean quote = tag.equals(Tag.STR) && AMBIGUOUS.matcher(text).matches();
            return super.representScalar(tag, text, quote ? ScalarStyle.SINGLE_QUOTED : style);
          }
        };
    String text = new Dump(settings, representer).dumpToString(plain(value));
    ValueLimits.checkText(text.length());
    return text;
  }

  private static @Nullable Object plain(@Nullable Object value) throws EvalException {
    if (value == null || value == Starlark.NONE) {
      return null;
    }
    if (value instanceof String || value instanceof Boolean) {
      return value;
    }
    if (value instanceof EnumValue member) {
      return member.value();
    }
    if (value instanceof StarlarkInt number) {
      return number.toNumber();
    }
    if (value instanceof StarlarkFloat number) {
      return number.toDouble();
    }
    Map<@Nullable Object, @Nullable Object> entries = new LinkedHashMap<>();
    if (value instanceof Map<?, ?> map) {
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        entries.put(plain(entry.getKey()), plain(entry.getValue()));
      }
      return entries;
    }
    if (value instanceof Structure fields) {
      for (String name : fields.getFieldNames()) {
        entries.put(name, plain(fields.getValue(name)));
      }
      return entries;
    }
    if (value instanceof StarlarkIterable<?> iterable) {
      ValueLimits.checkCopy(iterable);
      List<@Nullable Object> elements = new ArrayList<>();
      for (Object element : iterable) {
        elements.add(plain(element));
      }
      return elements;
    }
    throw new EvalException("yaml.encode: cannot encode a value of type " + Starlark.type(value));
  }

  private Object decode(String text) throws EvalException {
    LoadSettings settings =
        LoadSettings.builder()
            .setLabel("the text")
            .setSchema(new CoreSchema())
            .setCodePointLimit(ValueLimits.TEXT)
            .build();
    // Checks the depth on the parser's events first, because building values from them recurses.
    int depth = 0;
    for (Event event : new Parse(settings).parseString(text)) {
      if (event instanceof CollectionStartEvent) {
        ValueLimits.checkDepth(++depth);
      } else if (event instanceof CollectionEndEvent) {
        depth--;
      }
    }
    List<Object> documents = new ArrayList<>();
    for (Object document : new Load(settings).loadAllFromString(text)) {
      documents.add(starlark(document, 1));
    }
    if (call.function().equals("decode_all")) {
      return call.list(documents);
    }
    if (documents.size() > 1) {
      throw new EvalException(
          "yaml.decode: the text has " + documents.size() + " documents; use yaml.decode_all");
    }
    return documents.isEmpty() ? Starlark.NONE : documents.get(0);
  }

  /** Each use of an alias becomes a copy, so each counts. */
  private Object starlark(@Nullable Object value, int depth) throws EvalException {
    ValueLimits.checkElements(++decoded);
    if (value instanceof Map<?, ?> map) {
      ValueLimits.checkDepth(depth);
      Dict<Object, Object> dict = Dict.of(call.thread().mutability());
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        dict.putEntry(starlark(entry.getKey(), depth + 1), starlark(entry.getValue(), depth + 1));
      }
      return dict;
    }
    if (value instanceof Collection<?> collection) {
      ValueLimits.checkDepth(depth);
      List<Object> elements = new ArrayList<>();
      for (Object element : collection) {
        elements.add(starlark(element, depth + 1));
      }
      return call.list(elements);
    }
    if (value instanceof byte[] bytes) {
      return new StarlarkBytes(new String(bytes, StandardCharsets.ISO_8859_1));
    }
    if (value == null
        || value instanceof String
        || value instanceof Boolean
        || value instanceof Number) {
      return Starlark.fromJava(value, null);
    }
    throw new EvalException("yaml.decode: the text has a tag that is not plain data");
  }
}
