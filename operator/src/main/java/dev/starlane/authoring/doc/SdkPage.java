package dev.starlane.authoring.doc;

import static java.util.Objects.requireNonNullElse;

import dev.starlane.authoring.doc.Block.Entry;
import dev.starlane.sdk.catalogue.Catalogue;
import dev.starlane.sdk.host.Availability;
import java.util.ArrayList;
import java.util.List;

/** The page of the built-ins, from the catalogue. */
final class SdkPage {
  static final String PATH = "sdk-reference";
  private static final Place PLACE = new Place(PATH, 1);

  /** The language's own types, so that every part of a type expression has a target. */
  private static final String LANGUAGE_TYPES =
      """
      None: The absence of a value.
      bool: `True` or `False`.
      bytes: An immutable sequence of bytes.
      dict: A mapping in insertion order, like `dict[str, int]`.
      float: A 64-bit floating-point number.
      int: An integer.
      list: A mutable sequence, like `list[str]`.
      range: The integers that `range()` returns.
      set: Distinct values in insertion order, like `set[str]`.
      str: Text.
      struct: An immutable value with named fields.
      tuple: An immutable sequence, like `tuple[str, int]` or `tuple[int, ...]`.
      typing.Any: Any value.
      typing.Callable: A function.
      typing.Iterable: A value that `for` can loop over.
      typing.Never: No value: the function does not return.
      """;

  private SdkPage() {}

  static Page of(Catalogue sdk) {
    List<Block> blocks = new ArrayList<>(List.of(new Block.CurrentFile("//" + PATH)));
    blocks.add(
        prose(
            "What the SDK adds to Starlark, with one spelling of each function. `starlane doc --sdk` generates this page."));
    for (Availability when : Availability.values()) {
      blocks.add(
          prose(
              switch (when) {
                case PLANNING -> "## Functions for planning";
                case STEP -> "## Functions for steps";
                case BOTH -> "## Functions for planning and steps";
              }));
      sdk.functions().stream()
          .filter(each -> each.availability() == when)
          .forEach(each -> blocks.add(function(each)));
    }
    blocks.add(prose("## Globals"));
    sdk.globals().forEach(each -> blocks.add(field(each)));
    blocks.add(
        prose(
            "## Parameters of a step\n\nA step function may ask for these by name, besides its inputs."));
    sdk.stepParameters().forEach(each -> blocks.add(field(each)));
    blocks.add(prose("## Types of the SDK"));
    for (Catalogue.ValueType type : sdk.types()) {
      List<Block> body = doc(type.doc());
      type.fields().forEach(each -> body.add(field(each)));
      type.methods().forEach(each -> body.add(function(each)));
      blocks.add(new Entry(Entry.TYPEDEF, type.name(), "", "", "", body, PLACE));
    }
    blocks.add(prose("## Types of the language"));
    LANGUAGE_TYPES
        .lines()
        .map(line -> line.split(": ", 2))
        .forEach(
            type -> blocks.add(new Entry(Entry.TYPEDEF, type[0], "", "", "", doc(type[1]), PLACE)));
    return new Page(PATH, "SDK reference", blocks);
  }

  private static Entry function(Catalogue.Builtin function) {
    List<Block> body = doc(function.doc());
    List<String> signature = new ArrayList<>();
    for (Catalogue.Parameter parameter : function.parameters()) {
      String name =
          switch (parameter.passing()) {
                case VARARGS -> "*";
                case KWARGS -> "**";
                case POSITIONAL_ONLY, ORDINARY, KEYWORD_ONLY -> "";
              }
              + parameter.name();
      if (parameter.passing() == Catalogue.Passing.KEYWORD_ONLY
          && signature.stream().noneMatch(each -> each.startsWith("*"))) {
        signature.add("*");
      }
      String value = requireNonNullElse(parameter.defaultValue(), "");
      signature.add(
          parameter.required() || name.startsWith("*")
              ? name
              : name + "=" + (value.isEmpty() ? "..." : value));
      body.add(
          new Entry(Entry.ARG, name, "", parameter.type(), value, doc(parameter.doc()), PLACE));
    }
    int positional =
        (int)
            function.parameters().stream()
                .filter(each -> each.passing() == Catalogue.Passing.POSITIONAL_ONLY)
                .count();
    if (positional > 0) {
      signature.add(positional, "/");
    }
    body.add(new Entry(Entry.RETURN, "", "", function.resultType(), "", List.of(), PLACE));
    return new Entry(
        Entry.FUNCTION,
        function.name(),
        "(" + String.join(", ", signature) + ")",
        "",
        "",
        body,
        PLACE);
  }

  private static Entry field(Catalogue.Field field) {
    return new Entry(Entry.FIELD, field.name(), "", field.type(), "", doc(field.doc()), PLACE);
  }

  private static List<Block> doc(String text) {
    return new ArrayList<>(text.isBlank() ? List.of() : List.of(prose(text)));
  }

  private static Block prose(String text) {
    return new Block.Prose(text, PLACE);
  }
}
