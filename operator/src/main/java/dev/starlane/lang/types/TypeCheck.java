package dev.starlane.lang.types;

import com.google.common.collect.Iterables;
import dev.starlane.lang.value.ValueText;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Sequence;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkCallable;
import net.starlark.java.eval.StarlarkInt;
import net.starlark.java.eval.StarlarkIterable;
import net.starlark.java.eval.StarlarkList;
import net.starlark.java.eval.Tuple;
import org.jspecify.annotations.Nullable;

/** Whether a value is of a type, and if not, which part of it is at fault. */
public final class TypeCheck {
  private static final int LONGEST_KEY_SHOWN = 60;

  /** The part at fault is {@code before + name + after}, for a value called name. */
  private record Mismatch(String before, String after, String actual) {
    Mismatch under(String index) {
      return new Mismatch(before, "[" + index + "]" + after, actual);
    }

    Mismatch as(String part) {
      return new Mismatch(before + part + " of ", "", actual).keeping(after);
    }

    private Mismatch keeping(String lostPath) {
      return lostPath.isEmpty() ? this : new Mismatch("a part of " + before, after, actual);
    }

    boolean isInside() {
      return !before.isEmpty() || !after.isEmpty();
    }
  }

  /** Lists that share their elements can spell a value of any size, so each is looked at once. */
  private final IdentityHashMap<Type, IdentityHashMap<Object, Optional<Mismatch>>> seen =
      new IdentityHashMap<>(2);

  private TypeCheck() {}

  public static boolean matches(Type type, Object value) {
    return new TypeCheck().find(type, value) == null;
  }

  /**
   * The error names types and keys but no values, which may be huge or secret.
   *
   * @param name how the author would write the value, like {@code ports}
   * @param subject what has the type, like {@code parameter "ports" of open()}
   */
  public static void require(Type type, Object value, String name, Supplier<String> subject)
      throws EvalException {
    Mismatch found = new TypeCheck().find(type, value);
    if (found != null) {
      throw Starlark.errorf(
          "%s must be %s, but %s %s",
          subject.get(),
          type,
          found.isInside() ? found.before() + name + found.after() + " is" : "got",
          found.actual());
    }
  }

  private @Nullable Mismatch find(Type type, Object value) {
    if (type instanceof Type.Union) {
      return inUnion(type.parts(), value);
    }
    if (!hasShape(type, value)) {
      return whole(value);
    }
    if (type.parts().isEmpty() || type instanceof Type.CallableOf) {
      return null;
    }
    IdentityHashMap<Object, Optional<Mismatch>> known =
        seen.computeIfAbsent(type, unused -> new IdentityHashMap<>(2));
    Optional<Mismatch> found = known.get(value);
    if (found == null) {
      found =
          Optional.ofNullable(
              type instanceof Type.DictOf dict
                  ? inDict(dict, (Dict<?, ?>) value)
                  : inElements(type, (Iterable<?>) value));
      known.put(value, found);
    }
    return found.orElse(null);
  }

  private static boolean hasShape(Type type, Object value) {
    if (type instanceof Type.Named named) {
      return !(value instanceof RecordValue || value instanceof EnumValue)
          && named.name().equals(Types.nameOf(value));
    } else if (type instanceof Type.ListOf) {
      return value instanceof StarlarkList<?>;
    } else if (type instanceof Type.SetOf) {
      return Starlark.type(value).equals("set");
    } else if (type instanceof Type.DictOf) {
      return value instanceof Dict<?, ?>;
    } else if (type instanceof Type.OpenTuple) {
      return value instanceof Tuple;
    } else if (type instanceof Type.FixedTuple fixed) {
      return value instanceof Tuple tuple && tuple.size() == fixed.elements().size();
    } else if (type instanceof RecordType) {
      return value instanceof RecordValue instance && instance.type().equals(type);
    } else if (type instanceof EnumType members) {
      return members.owns(value);
    } else if (type == Type.Special.CALLABLE || type instanceof Type.CallableOf) {
      return value instanceof StarlarkCallable;
    } else if (type == Type.Special.ITERABLE || type instanceof Type.IterableOf) {
      return value instanceof StarlarkIterable<?>;
    }
    return type == Type.Special.ANY;
  }

  /** Blames the inside of the first alternative that the value has the shape of. */
  private @Nullable Mismatch inUnion(List<Type> alternatives, Object value) {
    Mismatch closest = null;
    for (Type alternative : alternatives) {
      Mismatch found = find(alternative, value);
      if (found == null) {
        return null;
      }
      if (closest == null || (found.isInside() && !closest.isInside())) {
        closest = found;
      }
    }
    return closest;
  }

  private @Nullable Mismatch inElements(Type type, Iterable<?> elements) {
    List<Type> parts = type.parts();
    // A range may be billions long, and holds only ints.
    Iterable<?> checked =
        Starlark.type(elements).equals("range") ? Iterables.limit(elements, 1) : elements;
    int index = 0;
    for (Object element : checked) {
      Mismatch found = find(parts.get(type instanceof Type.FixedTuple ? index : 0), element);
      if (found != null) {
        return elements instanceof Sequence<?>
            ? found.under(Integer.toString(index))
            : found.as("an element");
      }
      index++;
    }
    return null;
  }

  private @Nullable Mismatch inDict(Type.DictOf type, Dict<?, ?> dict) {
    for (Map.Entry<?, ?> entry : dict.entrySet()) {
      Mismatch found = find(type.key(), entry.getKey());
      if (found != null) {
        return found.as("a key");
      }
      found = find(type.value(), entry.getValue());
      if (found != null) {
        return found.under(keyText(entry.getKey()));
      }
    }
    return null;
  }

  static String keyText(Object key) {
    String text =
        key instanceof String || key instanceof StarlarkInt || key instanceof EnumValue
            ? ValueText.repr(key)
            : "...";
    return text.length() > LONGEST_KEY_SHOWN ? "..." : text;
  }

  private static Mismatch whole(Object value) {
    return new Mismatch(
        "",
        "",
        value instanceof Tuple tuple ? "tuple of length " + tuple.size() : Types.nameOf(value));
  }
}
