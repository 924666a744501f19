package dev.starlane.lang.types;

import com.google.common.collect.ImmutableSet;
import dev.starlane.lang.value.CoreNames;
import java.util.ArrayList;
import java.util.List;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.NoneType;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkCallable;
import net.starlark.java.eval.StarlarkList;
import net.starlark.java.eval.StarlarkValue;
import net.starlark.java.eval.Tuple;
import org.jspecify.annotations.Nullable;

/** Makes types from the values that spell them. */
public final class Types {
  public static final Type.Named NONE = new Type.Named("None");

  /** What {@code ...} stands for between the brackets of a type. */
  public static final StarlarkValue ELLIPSIS = new Ellipsis();

  /** The built-in functions that are also types. */
  public static final ImmutableSet<String> CONSTRUCTORS =
      ImmutableSet.of(
          "bool", "bytes", "dict", "float", "int", "list", "range", "set", "str", "struct",
          "tuple");

  /** Aliases can double a type with each line, and checking or printing it visits every part. */
  private static final int MOST_PARTS = 1000;

  private record Ellipsis() implements StarlarkValue {}

  private Types() {}

  /** The type that the value of an annotation means. */
  public static Type of(Object value) throws EvalException {
    return of(value, 0);
  }

  private static Type of(Object value, int depth) throws EvalException {
    if (value instanceof Tuple tuple) {
      if (depth > MOST_PARTS) {
        throw tooLarge();
      }
      List<Type> elements = new ArrayList<>();
      for (Object element : tuple) {
        elements.add(of(element, depth + 1));
      }
      return bounded(new Type.FixedTuple(List.copyOf(elements)));
    }
    Type type = single(value);
    if (type != null) {
      return type;
    }
    if (value instanceof Ellipsis) {
      throw new EvalException(
          "\"...\" is allowed only as in tuple[int, ...] and typing.Callable[..., int]");
    }
    throw Starlark.errorf(
        "expected a type, but got %s. Write one like int, list[str] or str | None%s",
        value instanceof StarlarkCallable function
            ? "the function " + function.getName()
            : "a value of type " + nameOf(value),
        value instanceof String ? ", without quotes" : "");
  }

  private static @Nullable Type single(Object value) {
    if (value instanceof Type type) {
      return type;
    }
    if (value instanceof NoneType) {
      return NONE;
    }
    if (value instanceof StarlarkCallable function
        && CONSTRUCTORS.contains(function.getName())
        && function.equals(CoreNames.ALL.get(function.getName()))) {
      return new Type.Named(function.getName());
    }
    return null;
  }

  /** Whether {@code left | right} is meant as a union. */
  public static boolean isUnion(Object left, Object right) {
    return namesType(left) || namesType(right);
  }

  /** A None beside a number or a dict is a missing value, and gets the operator's own error. */
  private static boolean namesType(Object value) {
    return !(value instanceof NoneType) && single(value) != null;
  }

  public static Type union(Type left, Type right) throws EvalException {
    ImmutableSet.Builder<Type> all = ImmutableSet.builder();
    for (Type side : List.of(left, right)) {
      all.addAll(side instanceof Type.Union ? side.parts() : List.of(side));
    }
    ImmutableSet<Type> alternatives = all.build();
    return alternatives.size() == 1 ? left : bounded(new Type.Union(alternatives));
  }

  /** {@code generic[index]}, where several arguments come as a tuple. */
  public static Type subscript(Object generic, Object index) throws EvalException {
    Type base = of(generic);
    List<Object> arguments = index instanceof Tuple tuple ? tuple : List.of(index);
    return bounded(
        switch (base.toString()) {
          case "list" -> new Type.ListOf(only(base, arguments));
          case "set" -> new Type.SetOf(only(base, arguments));
          case "typing.Iterable" -> new Type.IterableOf(only(base, arguments));
          case "dict" -> dict(arguments);
          case "tuple" ->
              arguments.size() == 2 && arguments.get(1) instanceof Ellipsis
                  ? new Type.OpenTuple(of(arguments.get(0)))
                  : of(Tuple.copyOf(arguments));
          case "typing.Callable" -> callable(arguments);
          default -> throw Starlark.errorf("%s takes no types in brackets", base);
        });
  }

  private static Type only(Type base, List<Object> arguments) throws EvalException {
    if (arguments.size() != 1) {
      throw Starlark.errorf("%s takes one type, as in %s[int] or %s[int | str]", base, base, base);
    }
    return of(arguments.get(0));
  }

  private static Type dict(List<Object> arguments) throws EvalException {
    if (arguments.size() != 2) {
      throw new EvalException("dict takes two types, as in dict[str, int]");
    }
    return new Type.DictOf(of(arguments.get(0)), of(arguments.get(1)));
  }

  private static Type callable(List<Object> arguments) throws EvalException {
    if (arguments.size() == 2 && arguments.get(0) instanceof Ellipsis) {
      return new Type.CallableOf(null, of(arguments.get(1)));
    }
    if (arguments.size() == 2 && arguments.get(0) instanceof StarlarkList<?> parameters) {
      return new Type.CallableOf(of(Tuple.copyOf(parameters)).parts(), of(arguments.get(1)));
    }
    throw new EvalException(
        "typing.Callable takes parameters and a result, as in typing.Callable[[int], str]");
  }

  /** The type of a value as an annotation spells it, without looking inside a container. */
  public static String nameOf(Object value) {
    if (value instanceof RecordValue instance) {
      return instance.type().toString();
    }
    if (value instanceof EnumValue member) {
      return member.type().toString();
    }
    if (value instanceof NoneType) {
      return NONE.name();
    }
    return value instanceof String ? "str" : Starlark.type(value);
  }

  private static Type bounded(Type type) throws EvalException {
    if (size(type) > MOST_PARTS) {
      throw tooLarge();
    }
    return type;
  }

  private static int size(Type type) {
    return 1 + type.parts().stream().mapToInt(Types::size).sum();
  }

  private static EvalException tooLarge() {
    return Starlark.errorf("this type is larger than the limit of %d parts", MOST_PARTS);
  }
}
