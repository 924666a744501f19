package dev.starlane.client;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Stopwatch;
import com.google.common.base.Strings;
import com.google.common.collect.Comparators;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.starlane.api.CommandLog;
import dev.starlane.api.CommandRecord;
import dev.starlane.api.Deployment;
import dev.starlane.api.Keys;
import dev.starlane.api.Release;
import dev.starlane.flow.command.CommandAnnotation;
import dev.starlane.flow.command.CommandKind;
import dev.starlane.flow.command.CommandTarget;
import dev.starlane.plan.Durations;
import dev.starlane.plan.Json;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import java.time.Duration;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Takes one command to one object, and brings back the operator's answer. */
record CommandSender(
    KubernetesClient client, Requester requester, Duration patience, Runnable beforeWaiting) {
  private static final Duration PAUSE = Duration.ofMillis(100);

  /**
   * How long a command waits for other commands on its object to be read. They share one annotation
   * for the reason and one for the author, which it would overwrite.
   */
  private static final Duration COURTESY = Duration.ofSeconds(5);

  Answer annotate(HasMetadata target, CommandKind kind, String value) {
    String key = kind.key();
    HasMetadata sent =
        write(
            target,
            key,
            (now, patch) -> {
              // The operator acts once on a value that Git holds. A trailing space makes this one
              // differ, and is ignored when the value is read.
              boolean declared = value.equals(now.getMetadata().getAnnotations().get(key));
              patch.withObject("/metadata/annotations").put(key, declared ? value + " " : value);
            });
    return answer(sent, kind.word());
  }

  Answer rollBack(Deployment target, int release) {
    HasMetadata sent =
        write(
            target,
            "",
            (now, patch) -> {
              if (((Deployment) now).spec().release() != target.spec().release()) {
                throw new RequestException(
                    title(target)
                        + " was given another release meanwhile, so nothing was sent. Look at its status.");
              }
              patch.putObject("spec").put("release", release);
            });
    Answer answer = answer(sent, "rollback");
    unsign(sent);
    return answer;
  }

  Answer delete(Deployment target, boolean orphan) {
    if (orphan || !requester.reason().isEmpty()) {
      write(
          target,
          "",
          (now, patch) -> {
            if (orphan) {
              patch.withObject("/metadata/annotations").put(Keys.ORPHAN, "true");
            }
          });
    }
    client.resource(target).delete();
    Stopwatch waited = Stopwatch.createStarted();
    while (read(target)
        .filter(
            now -> !PackageObjects.observed(now, ((Deployment) now).status().observedGeneration()))
        .isPresent()) {
      pause(waited, () -> unanswered(target));
    }
    String environment = target.spec().environment();
    return new Answer(
        "teardown",
        environment,
        environment,
        true,
        orphan ? "deleting the Deployment without running down" : "tearing down");
  }

  /**
   * The lock on the version keeps it from replacing a command that the operator has yet to read.
   */
  private HasMetadata write(
      HasMetadata target, String key, BiConsumer<HasMetadata, ObjectNode> change) {
    Stopwatch waited = Stopwatch.createStarted();
    while (true) {
      HasMetadata now = require(target);
      boolean courteous =
          waited.elapsed().compareTo(Comparators.min(COURTESY, patience.dividedBy(2))) < 0;
      if (waiting(now).noneMatch(other -> courteous || other.key().equals(key))) {
        // A command gets an author annotation of its own, because the shared one may name the
        // author of a command that is kept in Git.
        String stamp = key.isEmpty() ? Keys.REQUESTED_BY : CommandAnnotation.stampOf(key);
        ObjectNode patch = signature(now, stamp, requester);
        change.accept(now, patch);
        Optional<HasMetadata> written = merge(now, patch);
        if (written.isPresent()) {
          return written.get();
        }
      }
      pause(
          waited,
          () ->
              "an earlier command on %s is still waiting for the operator, so this one was not sent. Is the operator running?"
                  .formatted(title(target)));
    }
  }

  private Answer answer(HasMetadata sent, String command) {
    Stopwatch waited = Stopwatch.createStarted();
    while (true) {
      HasMetadata now = require(sent);
      CommandLog log = logOf(now);
      Optional<CommandRecord> oldest =
          log.recent().stream()
              .limit(Math.max(0, log.count() - logOf(sent).count()))
              .filter(record -> record.command().equals(command))
              .reduce((newer, older) -> older);
      if (oldest.isPresent()) {
        CommandRecord record = oldest.get();
        return new Answer(
            command,
            record.value(),
            sent instanceof Deployment it ? it.spec().environment() : "",
            record.accepted(),
            record.message(),
            cure(record, now).orElse(null));
      }
      pause(waited, () -> unanswered(sent));
    }
  }

  private static Optional<Answer.Cure> cure(CommandRecord record, HasMetadata target) {
    String name =
        target instanceof Deployment it ? it.spec().packageName() : target.getMetadata().getName();
    return Answer.Cure.in(record, CommandTarget.release(target.getMetadata(), name));
  }

  /**
   * Removes a rollback's author and reason, so that the next command does not inherit them. The
   * operator removes those only along with a command annotation.
   */
  private void unsign(HasMetadata sent) {
    Stopwatch waited = Stopwatch.createStarted();
    Optional<HasMetadata> now;
    do {
      now = read(sent).filter(it -> waiting(it).findAny().isEmpty());
    } while (now.isPresent()
        && merge(now.get(), signature(now.get(), Keys.REQUESTED_BY, new Requester("", "")))
            .isEmpty()
        && waited.elapsed().compareTo(patience) < 0);
  }

  private static ObjectNode signature(HasMetadata object, String stamp, Requester by) {
    ObjectNode patch = Json.object();
    patch
        .putObject("metadata")
        .put("resourceVersion", object.getMetadata().getResourceVersion())
        .putObject("annotations")
        .put(stamp, Strings.emptyToNull(by.name()))
        .put(Keys.REASON, Strings.emptyToNull(by.reason()));
    return patch;
  }

  /** Empty when the object has changed since it was read. */
  private Optional<HasMetadata> merge(HasMetadata object, ObjectNode patch) {
    try {
      return Optional.of(
          client.resource(object).patch(PatchContext.of(PatchType.JSON_MERGE), Json.write(patch)));
    } catch (KubernetesClientException e) {
      if (e.getCode() != 409) {
        throw e;
      }
      return Optional.empty();
    }
  }

  private static Stream<CommandAnnotation> waiting(HasMetadata object) {
    return CommandAnnotation.on(object.getMetadata()).stream()
        .filter(it -> !it.declared() || !it.isReadIn(logOf(object), object.getMetadata()));
  }

  private static CommandLog logOf(HasMetadata object) {
    CommandLog log =
        object instanceof Deployment it
            ? it.status().commands()
            : ((Release) object).status().commands();
    return log == null ? CommandLog.EMPTY : log;
  }

  private Optional<HasMetadata> read(HasMetadata target) {
    return Optional.ofNullable(client.resource(target).get())
        .filter(now -> now.getMetadata().getUid().equals(target.getMetadata().getUid()));
  }

  private HasMetadata require(HasMetadata target) {
    return read(target)
        .orElseThrow(
            () -> new UnansweredException(title(target) + " was deleted before it answered."));
  }

  private String unanswered(HasMetadata target) {
    return "the operator has not answered within %s. The command stays on %s, and takes effect when the operator reads it. Is the operator running?"
        .formatted(Durations.format(patience), title(target));
  }

  private void pause(Stopwatch waited, Supplier<String> complaint) {
    if (waited.elapsed().compareTo(patience) > 0) {
      throw new UnansweredException(complaint.get());
    }
    waited.stop();
    beforeWaiting.run();
    waited.start();
    Uninterruptibles.sleepUninterruptibly(PAUSE);
  }

  private static String title(HasMetadata object) {
    return object.getKind() + " " + object.getMetadata().getName();
  }
}
