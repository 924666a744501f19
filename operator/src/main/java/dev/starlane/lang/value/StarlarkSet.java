package dev.starlane.lang.value;

import dev.starlane.lang.syntax.BinaryOperator;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.starlark.java.annot.StarlarkBuiltin;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Mutability;
import net.starlark.java.eval.Printer;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkIterable;
import org.jspecify.annotations.Nullable;

/** A mutable set that keeps the order in which its elements came. */
@StarlarkBuiltin(name = "set", doc = "A collection of distinct hashable values.")
public final class StarlarkSet implements StarlarkIterable<Object>, Mutability.Freezable {
  static final Map<String, NativeFunction.Header> HEADERS =
      NativeFunction.headers(
          """
      add element, clear, difference *, difference_update *, discard element, intersection *,
      intersection_update *, isdisjoint other, issubset other, issuperset other, pop,
      remove element, symmetric_difference other, symmetric_difference_update other, union *,
      update *
      """);

  private final Set<Object> elements = new LinkedHashSet<>();
  private final Mutability mutability;
  private int iterators;

  StarlarkSet(Mutability mutability, Iterable<?> initial) throws EvalException {
    this.mutability = mutability;
    for (Object element : initial) {
      elements.add(hashable(element));
    }
  }

  int size() {
    return elements.size();
  }

  boolean has(Object element) throws EvalException {
    return elements.contains(hashable(element));
  }

  boolean includes(StarlarkSet other) {
    return elements.containsAll(other.elements);
  }

  private static Object hashable(Object element) throws EvalException {
    ValueLimits.checkNesting(element);
    Starlark.checkHashable(element);
    return element;
  }

  /** Applies one of {@code | & - ^} in place. */
  public StarlarkSet update(BinaryOperator operator, StarlarkSet other) throws EvalException {
    Starlark.checkMutable(this);
    if (operator == BinaryOperator.BIT_AND) {
      elements.retainAll(other.elements);
      return this;
    }
    for (Object element : List.copyOf(other.elements)) {
      boolean removed = operator != BinaryOperator.BIT_OR && elements.remove(element);
      if (!removed && operator != BinaryOperator.SUBTRACT) {
        elements.add(element);
      }
    }
    ValueLimits.checkElements(size());
    return this;
  }

  Object call(NativeCall call) throws EvalException {
    return switch (call.function()) {
      case "isdisjoint" -> Collections.disjoint(elements, operand(call, 0).elements);
      case "issubset" -> operand(call, 0).includes(this);
      case "issuperset" -> includes(operand(call, 0));
      case "union", "update" -> combine(BinaryOperator.BIT_OR, call);
      case "intersection", "intersection_update" -> combine(BinaryOperator.BIT_AND, call);
      case "difference", "difference_update" -> combine(BinaryOperator.SUBTRACT, call);
      case "symmetric_difference", "symmetric_difference_update" ->
          combine(BinaryOperator.BIT_XOR, call);
      default -> change(call);
    };
  }

  private Object change(NativeCall call) throws EvalException {
    Starlark.checkMutable(this);
    switch (call.function()) {
      case "add" -> {
        elements.add(hashable(call.get(0)));
        ValueLimits.checkElements(size());
      }
      case "clear" -> elements.clear();
      case "pop" -> {
        if (elements.isEmpty()) {
          throw call.error("the set is empty");
        }
        Object first = elements.iterator().next();
        elements.remove(first);
        return first;
      }
      default -> {
        if (!elements.remove(hashable(call.get(0))) && call.function().equals("remove")) {
          throw call.error(ValueText.repr(call.get(0)) + " is not in the set");
        }
      }
    }
    return Starlark.NONE;
  }

  private Object combine(BinaryOperator operator, NativeCall call) throws EvalException {
    boolean inPlace = call.function().endsWith("update");
    StarlarkSet result = inPlace ? this : new StarlarkSet(call.thread().mutability(), this);
    Starlark.checkMutable(result);
    for (int i = 0; call.has(i); i++) {
      result.update(operator, operand(call, i));
    }
    return inPlace ? Starlark.NONE : result;
  }

  private static StarlarkSet operand(NativeCall call, int index) throws EvalException {
    return call.get(index) instanceof StarlarkSet set
        ? set
        : new StarlarkSet(Mutability.IMMUTABLE, call.iterable(index));
  }

  @Override
  public Iterator<Object> iterator() {
    return Collections.unmodifiableSet(elements).iterator();
  }

  @Override
  public Mutability mutability() {
    return mutability;
  }

  @Override
  public boolean updateIteratorCount(int delta) {
    if (mutability.isFrozen()) {
      return false;
    }
    iterators += delta;
    return iterators > 0;
  }

  @Override
  public boolean truth() {
    return !elements.isEmpty();
  }

  @Override
  public void checkHashable() throws EvalException {
    throw new EvalException("unhashable type: 'set'");
  }

  @Override
  public void repr(Printer printer) {
    if (elements.isEmpty()) {
      printer.append("set()");
    } else {
      printer.printList(elements, "set([", ", ", "])");
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StarlarkSet that && elements.equals(that.elements);
  }

  @Override
  public int hashCode() {
    return elements.hashCode();
  }
}
