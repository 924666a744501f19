package dev.starlane.sdk;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.plan.Input;
import dev.starlane.plan.Json;
import dev.starlane.plan.Outcome;
import dev.starlane.sdk.host.Secrets;
import dev.starlane.sdk.value.AuthorText;
import dev.starlane.sdk.value.OutcomeValue;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Keeps secrets out of an outcome, which is stored where anyone who reads the release sees it. */
final class OutcomeSecretCheck {
  private final Secrets secrets;
  private final Position position;

  private OutcomeSecretCheck(Secrets secrets, Position position) {
    this.secrets = secrets;
    this.position = position;
  }

  /** Text for people is masked. A value that later steps would use is refused instead. */
  static Outcome screen(OutcomeValue value, Secrets secrets) throws ScriptException {
    return secrets.isEmpty()
        ? value.outcome()
        : new OutcomeSecretCheck(secrets, value.position()).screen(value.outcome());
  }

  private Outcome screen(Outcome outcome) throws ScriptException {
    return outcome.match(
        this::screenDone,
        handoff -> new Outcome.Handoff(screen(handoff.next())),
        wait ->
            new Outcome.Wait(screen(wait.next()), wait.delayMillis(), wait.onAbort(), wait.soak()),
        gate ->
            new Outcome.Approval(
                screen(gate.next()), gate.approvers(), gate.timeoutMillis(), gate.onAbort()),
        abort -> new Outcome.Abort(secrets.mask(abort.message())),
        fail ->
            new Outcome.Fail(
                secrets.mask(fail.message()), secrets.mask(fail.details()), fail.timedOut()));
  }

  private Outcome screenDone(Outcome.Done done) throws ScriptException {
    check("outputs", done.outputs());
    if (done.tags().stream().anyMatch(secrets::occurIn)) {
      throw refusal("a tag");
    }
    return new Outcome.Done(done.outputs(), done.tags(), secrets.mask(done.annotation()));
  }

  private Outcome.Next screen(Outcome.Next next) throws ScriptException {
    check("memo", next.memo());
    check("inputs", next.inputs());
    for (Input input : next.refs()) {
      if (holdsSecret(Json.tree(requireNonNullElse(input.value(), "null")))) {
        throw refusal("the default of input " + AuthorText.quote(input.name()));
      }
    }
    return new Outcome.Next(
        next.function(),
        secrets.mask(next.annotation()),
        next.memo(),
        next.inputs(),
        next.runner(),
        next.refs());
  }

  private void check(String what, @Nullable String json) throws ScriptException {
    for (Map.Entry<String, JsonNode> field :
        Json.tree(requireNonNullElse(json, Json.EMPTY_OBJECT)).properties()) {
      if (holdsSecret(field)) {
        throw refusal("%s[%s]".formatted(what, AuthorText.quote(secrets.mask(field.getKey()))));
      }
    }
  }

  private boolean holdsSecret(Map.Entry<String, JsonNode> field) {
    return secrets.occurIn(field.getKey()) || holdsSecret(field.getValue());
  }

  private boolean holdsSecret(JsonNode value) {
    if (value.isObject()) {
      return value.propertyStream().anyMatch(this::holdsSecret);
    }
    return value.isArray()
        ? value.valueStream().anyMatch(this::holdsSecret)
        : secrets.occurIn(value.asText());
  }

  private ScriptException refusal(String what) {
    return new ScriptException(
        position,
        what
            + " holds a secret, and would be stored in plain text; keep it in a Secret and pass that Secret's name");
  }
}
