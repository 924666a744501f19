package dev.starlane.sdk.host;

import dev.starlane.process.StepProcess;
import java.io.IOException;
import java.util.Optional;

/**
 * A module that acts on the world. Its built-ins ask {@link Host#effect} for an {@code E}, and
 * never know whether it is the real one.
 *
 * @param <E> the interface that the real effect and its fake share
 */
public interface ModuleWithEffect<E> extends SdkModule {
  Class<E> effectType();

  /** Called at most once in a step, at its first use of the module. */
  E real(StepProcess process) throws IOException;

  /** Stands in for the real effect under {@code starlane test}. */
  E fake(ScriptedAnswers answers);

  /** A test scripts the fake through these, so such a module must have some. */
  @Override
  Optional<Object> testMethods(ScriptedRules rules);
}
