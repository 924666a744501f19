package dev.starlane.sdk.check;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableSet;
import dev.starlane.lang.Annotations;
import dev.starlane.lang.ScriptFunction;
import dev.starlane.lang.source.Position;
import dev.starlane.lang.syntax.Parameter;
import dev.starlane.lang.types.EnumType;
import dev.starlane.lang.types.RecordType;
import dev.starlane.lang.types.Type;
import dev.starlane.lang.value.NativeParameters;
import dev.starlane.sdk.catalogue.Catalogue;
import dev.starlane.sdk.catalogue.Catalogue.Passing;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import net.starlark.java.annot.Param;
import net.starlark.java.annot.StarlarkMethod;
import net.starlark.java.eval.BuiltinFunction;
import net.starlark.java.eval.StarlarkCallable;
import org.jspecify.annotations.Nullable;

/**
 * How something is called, whether the author, the SDK or the language defines it.
 *
 * @param definition where the author's function is
 * @param builtin the SDK's entry for it
 */
record CallSignature(
    String name,
    List<Slot> slots,
    Type result,
    @Nullable Position definition,
    Catalogue.@Nullable Builtin builtin) {
  private static final Type ANY = Type.Special.ANY;
  private static final Set<String> PLAIN =
      Set.of("str", "int", "bool", "None", "dict", "list", "tuple", "struct");
  private static final Set<String> RETURN_THEIR_NAME =
      Set.of("str", "int", "float", "bool", "list", "dict", "tuple");

  /** One parameter. */
  record Slot(String name, Passing passing, Type type, boolean required) {
    boolean byPosition() {
      return passing == Passing.POSITIONAL_ONLY || passing == Passing.ORDINARY;
    }

    boolean byName() {
      return passing == Passing.KEYWORD_ONLY || passing == Passing.ORDINARY;
    }
  }

  static CallSignature written(
      String name, Position at, List<Parameter> parameters, IntFunction<Type> types, Type result) {
    List<Slot> slots = new ArrayList<>();
    for (Parameter each : parameters) {
      slots.add(
          new Slot(
              each.name(),
              Passing.valueOf(each.kind().name()),
              types.apply(slots.size()),
              each.isNamed() && !each.hasDefault()));
    }
    return new CallSignature(name, slots, result, at, null);
  }

  static CallSignature of(Catalogue.Builtin builtin, String calledAs) {
    List<Slot> slots =
        builtin.parameters().stream()
            .map(each -> new Slot(each.name(), each.passing(), type(each.type()), each.required()))
            .toList();
    return new CallSignature(calledAs, slots, resultType(builtin.resultType()), null, builtin);
  }

  static CallSignature of(String name, NativeParameters parameters) {
    List<Slot> slots = new ArrayList<>();
    for (String each : parameters.names()) {
      slots.add(new Slot(each, Passing.ORDINARY, ANY, slots.size() < parameters.required()));
    }
    return withRest(name, slots, parameters.star(), parameters.starStar());
  }

  /** Null for a value whose parameters are not known. */
  static @Nullable CallSignature ofValue(Object value) {
    if (value instanceof ScriptFunction function) {
      Annotations types = function.annotations().orElse(null);
      return written(
          function.name(),
          function.position(),
          function.parameters(),
          slot -> types == null ? ANY : types.parameters().get(slot),
          types == null ? ANY : types.result());
    }
    if (value instanceof RecordType type) {
      List<Slot> slots = new ArrayList<>();
      type.fields()
          .forEach(
              (name, field) ->
                  slots.add(
                      new Slot(
                          name, Passing.KEYWORD_ONLY, field.type(), field.defaultValue() == null)));
      return new CallSignature(type.getName(), slots, type, null, null);
    }
    if (value instanceof EnumType type) {
      return new CallSignature(
          type.getName(),
          List.of(new Slot("value", Passing.POSITIONAL_ONLY, ANY, true)),
          type,
          null,
          null);
    }
    if (value instanceof BuiltinFunction function) {
      StarlarkMethod declared = function.getAnnotation();
      List<Slot> slots = new ArrayList<>();
      for (Param each : declared.parameters()) {
        Passing passing = each.named() ? Passing.ORDINARY : Passing.POSITIONAL_ONLY;
        slots.add(
            new Slot(
                each.name(),
                each.positional() ? passing : Passing.KEYWORD_ONLY,
                ANY,
                each.defaultValue().isEmpty()));
      }
      return withRest(
          function.getName(),
          slots,
          !declared.extraPositionals().name().isEmpty(),
          !declared.extraKeywords().name().isEmpty());
    }
    return NativeParameters.of(value)
        .map(found -> of(((StarlarkCallable) value).getName(), found))
        .orElse(null);
  }

  Optional<Slot> rest(Passing passing) {
    return slots.stream().filter(slot -> slot.passing() == passing).findFirst();
  }

  /** The catalogue calls any sequence a list, and a struct by the name of its fields' table. */
  static Type resultType(String spelled) {
    return spelled.startsWith("list") ? ANY : type(spelled);
  }

  private static CallSignature withRest(
      String name, List<Slot> slots, boolean star, boolean starStar) {
    if (star) {
      slots.add(new Slot("args", Passing.VARARGS, ANY, false));
    }
    if (starStar) {
      slots.add(new Slot("kwargs", Passing.KWARGS, ANY, false));
    }
    Type result = RETURN_THEIR_NAME.contains(name) ? new Type.Named(name) : ANY;
    return new CallSignature(
        name, slots, name.equals("len") ? new Type.Named("int") : result, null, null);
  }

  private static Type type(String spelled) {
    Set<Type> alternatives = new LinkedHashSet<>();
    for (String name : Splitter.on(" | ").split(spelled.replaceAll("\\[.*]", ""))) {
      if (name.equals("typing.Callable")) {
        alternatives.add(Type.Special.CALLABLE);
      } else if (PLAIN.contains(name) || Catalogue.sdk().type(name).isPresent()) {
        alternatives.add(new Type.Named(name));
      } else {
        return ANY;
      }
    }
    return alternatives.size() == 1
        ? alternatives.iterator().next()
        : new Type.Union(ImmutableSet.copyOf(alternatives));
  }
}
