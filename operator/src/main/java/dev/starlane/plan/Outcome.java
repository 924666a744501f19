package dev.starlane.plan;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How a step ended. Outputs, memos and inputs are JSON objects. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
@JsonSubTypes({
  @JsonSubTypes.Type(value = Outcome.Done.class, name = "done"),
  @JsonSubTypes.Type(value = Outcome.Handoff.class, name = "handoff"),
  @JsonSubTypes.Type(value = Outcome.Wait.class, name = "wait"),
  @JsonSubTypes.Type(value = Outcome.Approval.class, name = "approval"),
  @JsonSubTypes.Type(value = Outcome.Abort.class, name = "abort"),
  @JsonSubTypes.Type(value = Outcome.Fail.class, name = "fail")
})
public sealed interface Outcome {
  record Done(String outputs, List<String> tags, String annotation) implements Outcome {}

  record Handoff(Next next) implements Outcome {}

  /** A soak is a wait that is only caution. */
  record Wait(Next next, long delayMillis, @Nullable FunctionRef onAbort, boolean soak)
      implements Outcome {}

  record Approval(
      Next next, int approvers, @Nullable Long timeoutMillis, @Nullable FunctionRef onAbort)
      implements Outcome {}

  record Abort(String message) implements Outcome {}

  /**
   * An error.
   *
   * @param message one line that begins with {@code file:line:column} where there is a place
   * @param details the traceback and the last lines of a failed command
   * @param timedOut whether the step ran past its time limit
   */
  record Fail(String message, String details, boolean timedOut) implements Outcome {}

  /**
   * Where the chain goes on.
   *
   * @param memo the whole memo after merging; absent when it did not change
   * @param inputs the constant inputs; absent when the inputs carry over
   * @param runner absent when the work's own runner applies
   * @param refs the inputs that are read before the next step starts, and laid over {@code inputs}
   */
  record Next(
      FunctionRef function,
      String annotation,
      @Nullable String memo,
      @Nullable String inputs,
      @Nullable String runner,
      List<Input> refs) {
    public Next(
        FunctionRef function,
        String annotation,
        @Nullable String memo,
        @Nullable String inputs,
        @Nullable String runner,
        @Nullable List<Input> refs) {
      this.function = function;
      this.annotation = annotation;
      this.memo = memo;
      this.inputs = inputs;
      this.runner = runner;
      this.refs = refs == null ? List.of() : List.copyOf(refs);
    }
  }

  /** The result of the arm for this kind of outcome. */
  default <T, X extends Exception> T match(
      Case<Done, T, X> onDone,
      Case<Handoff, T, X> onHandoff,
      Case<Wait, T, X> onWait,
      Case<Approval, T, X> onApproval,
      Case<Abort, T, X> onAbort,
      Case<Fail, T, X> onFail)
      throws X {
    if (this instanceof Done it) {
      return onDone.apply(it);
    } else if (this instanceof Handoff it) {
      return onHandoff.apply(it);
    } else if (this instanceof Wait it) {
      return onWait.apply(it);
    } else if (this instanceof Approval it) {
      return onApproval.apply(it);
    } else if (this instanceof Abort it) {
      return onAbort.apply(it);
    }
    return onFail.apply((Fail) this);
  }
}
