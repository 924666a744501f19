package dev.starlane.lang;

import dev.starlane.lang.syntax.BinaryOperator;
import dev.starlane.lang.types.Types;
import dev.starlane.lang.value.Attributes;
import dev.starlane.lang.value.CollectionOperators;
import dev.starlane.lang.value.StarlarkSet;
import dev.starlane.lang.value.ValueLimits;
import dev.starlane.lang.value.ValueText;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkIterable;
import net.starlark.java.eval.StarlarkList;
import net.starlark.java.eval.StarlarkThread;

/** What the binary operators mean. Whatever is not decided here is left to the evaluator. */
final class Operators {
  private final Map<BinaryOperator, Object> evaluators = new EnumMap<>(BinaryOperator.class);

  Object apply(StarlarkThread thread, BinaryOperator operator, Object left, Object right)
      throws EvalException, InterruptedException {
    if (operator == BinaryOperator.BIT_OR && Types.isUnion(left, right)) {
      return Types.union(Types.of(left), Types.of(right));
    }
    if (operator == BinaryOperator.EQUAL || operator == BinaryOperator.NOT_EQUAL) {
      return ValueText.equal(left, right) == (operator == BinaryOperator.EQUAL);
    }
    Object result = CollectionOperators.apply(thread, operator, left, right);
    if (result != null) {
      return result;
    }
    return Starlark.fastcall(
        thread, evaluator(operator), new Object[] {left, right}, new Object[0]);
  }

  /** For an augmented assignment. Returns the value to assign. */
  Object applyInPlace(StarlarkThread thread, BinaryOperator operator, Object left, Object right)
      throws EvalException, InterruptedException {
    if (operator == BinaryOperator.ADD
        && left instanceof StarlarkList<?> list
        && right instanceof StarlarkIterable<?>) {
      ValueLimits.checkElements((long) list.size() + Starlark.len(right));
      list.extend(right);
      return list;
    }
    if (operator == BinaryOperator.BIT_OR
        && left instanceof Dict<?, ?> dict
        && right instanceof Dict<?, ?>) {
      Starlark.checkMutable(dict);
      Starlark.call(thread, Attributes.get(thread, dict, "update"), List.of(right), Map.of());
      return dict;
    }
    if (CollectionOperators.isSetOperator(operator)
        && left instanceof StarlarkSet set
        && right instanceof StarlarkSet other) {
      return set.update(operator, other);
    }
    return apply(thread, operator, left, right);
  }

  /** The evaluator's operators are not public; Starlark code is the only way to reach them. */
  private Object evaluator(BinaryOperator operator) throws InterruptedException {
    Object function = evaluators.get(operator);
    if (function == null) {
      function =
          Evaluator.define(
              "", "def f(x, y): return x " + operator.symbol() + " y\n", Map.of(), "f");
      evaluators.put(operator, function);
    }
    return function;
  }
}
