package dev.starlane.sdk.check;

import dev.starlane.lang.types.DeclaredType;
import dev.starlane.lang.types.EnumValue;
import dev.starlane.lang.types.RecordValue;
import dev.starlane.lang.types.Type;
import dev.starlane.lang.types.Types;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.StarlarkCallable;
import net.starlark.java.eval.StarlarkList;
import org.jspecify.annotations.Nullable;

/**
 * What the check knows of an expression without running it.
 *
 * @param value present when it is always the same
 * @param signature present when it is a function whose parameters are known
 * @param fields present when it is a struct whose fields are known
 */
record InferredValue(
    Type type,
    @Nullable Object value,
    @Nullable CallSignature signature,
    @Nullable Map<String, InferredValue> fields) {
  static final InferredValue NOTHING = ofType(Type.Special.ANY);

  /** The catalogue says only that {@code host.shell} returns a struct. */
  static final InferredValue SHELL_RESULT =
      new InferredValue(
          new Type.Named("struct"),
          null,
          null,
          Map.of(
              "stdout",
              named("str"),
              "stderr",
              named("str"),
              "combined_output",
              named("str"),
              "exit_code",
              named("int")));

  InferredValue(Type type, @Nullable Object value, @Nullable CallSignature signature) {
    this(type, value, signature, null);
  }

  static InferredValue ofType(Type type) {
    return new InferredValue(type, null, null);
  }

  static InferredValue named(String type) {
    return ofType(new Type.Named(type));
  }

  static InferredValue ofFunction(CallSignature signature) {
    return new InferredValue(Type.Special.CALLABLE, null, signature);
  }

  static InferredValue ofValue(Object value) {
    Type type;
    if (value instanceof RecordValue instance) {
      type = instance.type();
    } else if (value instanceof EnumValue member) {
      type = member.type();
    } else if (value instanceof StarlarkCallable) {
      type = Type.Special.CALLABLE;
    } else {
      type = new Type.Named(Types.nameOf(value));
    }
    return new InferredValue(type, value, null);
  }

  /** A list or a dict that has a name can be changed through it. */
  InferredValue stored() {
    return value instanceof StarlarkList<?> || value instanceof Dict<?, ?> ? ofType(type) : this;
  }

  boolean is(String name) {
    return kind(type).equals(name);
  }

  /** The name that {@code type} has without its brackets. */
  static String kind(Type type) {
    if (type instanceof Type.Named named) {
      return named.name();
    } else if (type instanceof Type.ListOf) {
      return "list";
    } else if (type instanceof Type.DictOf) {
      return "dict";
    } else if (type instanceof Type.SetOf) {
      return "set";
    } else if (type instanceof Type.FixedTuple || type instanceof Type.OpenTuple) {
      return "tuple";
    }
    return type instanceof Type.CallableOf || type == Type.Special.CALLABLE ? "function" : "";
  }

  /**
   * Whether some value may be of both types. One alternative of a union is enough, so code that
   * tests for None needs no analysis of its branches.
   *
   * @param deep whether elements count; without them, an empty list is of every list type
   */
  static boolean overlap(Type a, Type b, boolean deep) {
    if (a instanceof Type.Union) {
      return a.parts().stream().anyMatch(part -> overlap(part, b, deep));
    }
    if (b instanceof Type.Union) {
      return overlap(b, a, deep);
    }
    if (isOpen(a) || isOpen(b)) {
      return true;
    }
    if (a instanceof DeclaredType || b instanceof DeclaredType) {
      return a.equals(b)
          || Stream.of(a, b).map(InferredValue::kind).anyMatch(Set.of("record", "enum")::contains);
    }
    if (!kind(a).equals(kind(b))) {
      return Set.of("int", "float").containsAll(List.of(kind(a), kind(b)));
    }
    boolean comparable = deep && a.getClass() == b.getClass() && !(a instanceof Type.CallableOf);
    return !comparable
        || (a.parts().size() == b.parts().size()
            && IntStream.range(0, a.parts().size())
                .allMatch(i -> overlap(a.parts().get(i), b.parts().get(i), true)));
  }

  private static boolean isOpen(Type type) {
    return kind(type).isEmpty() && !(type instanceof DeclaredType);
  }
}
