package dev.starlane.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.plan.Digests;
import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.Gzip;
import dev.starlane.plan.Json;
import dev.starlane.plan.Outcome;
import dev.starlane.plan.RecordJson;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A step's termination message: its outcome, or the checksum of the {@link LogFrames} that hold it.
 * The log alone is never believed, since a step can print anything.
 *
 * @param outcome absent when it is in the log
 * @param sha256 the digest of the frames' content, which is the outcome as gzipped JSON
 * @param length the size of that content in bytes
 */
public record StepReport(
    @Nullable Outcome outcome, @Nullable String sha256, @Nullable Integer length) {
  /** Kubernetes shares 12 KiB among all of a pod's containers, and cuts what is over silently. */
  public static final int MESSAGE_BYTES = 1024;

  /** Room for a memo and inputs of the largest size, with every character escaped. */
  public static final int OUTCOME_BYTES = 2 * 1024 * 1024;

  /** What the runner writes: the frames to its log first, then the message. */
  public record Wire(String message, List<String> frames) {}

  /** Throws {@link IllegalArgumentException} when the outcome is over {@link #OUTCOME_BYTES}. */
  public static Wire write(Outcome outcome) {
    String inline = RecordJson.write(new StepReport(outcome, null, null));
    if (inline.getBytes(UTF_8).length < MESSAGE_BYTES) {
      return new Wire(inline, List.of());
    }
    byte[] json = RecordJson.write(outcome).getBytes(UTF_8);
    if (json.length > OUTCOME_BYTES) {
      throw new IllegalArgumentException(
          "the step's outcome is %d KiB, over the limit of %d KiB"
              .formatted(json.length / 1024, OUTCOME_BYTES / 1024));
    }
    byte[] content = Gzip.compress(json);
    String sha256 = Digests.of(content);
    return new Wire(
        RecordJson.write(new StepReport(null, sha256, content.length)),
        LogFrames.write(sha256, content));
  }

  /** Empty when the message is not one that the runner writes. */
  public static Optional<StepReport> parse(String message) {
    try {
      return Optional.ofNullable(Json.read(message, StepReport.class)).filter(StepReport::isWhole);
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  /**
   * The outcome in the log that has this report's checksum; empty when the log does not hold all of
   * it.
   */
  public Optional<Outcome> findIn(InputStream log) throws IOException {
    if (sha256 == null || length == null) {
      return Optional.empty();
    }
    try {
      return LogFrames.read(log, sha256, length)
          .map(Gzip::expand)
          .filter(json -> json.length <= OUTCOME_BYTES)
          .map(json -> Json.read(new String(json, UTF_8), Outcome.class))
          .filter(StepReport::isComplete);
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  private boolean isWhole() {
    if (outcome != null) {
      return isComplete(outcome);
    }
    return sha256 != null
        && sha256.matches("[0-9a-f]{64}")
        && length != null
        && length > 0
        && length <= OUTCOME_BYTES;
  }

  /** A pod is not trusted to fill the fields that the operator goes on to read. */
  private static boolean isComplete(Outcome outcome) {
    return outcome.match(
        done ->
            present(done.outputs(), done.tags(), done.annotation())
                && present(done.tags().toArray()),
        handoff -> isComplete(handoff.next()),
        wait -> isComplete(wait.next()) && isNamedOrAbsent(wait.onAbort()),
        approval -> isComplete(approval.next()) && isNamedOrAbsent(approval.onAbort()),
        abort -> present(abort.message()),
        fail -> present(fail.message(), fail.details()));
  }

  private static boolean isComplete(Outcome.@Nullable Next next) {
    return next != null
        && present(next.function(), next.annotation())
        && isNamedOrAbsent(next.function())
        && next.refs().stream().allMatch(input -> present(input.name(), input.ref()));
  }

  private static boolean isNamedOrAbsent(@Nullable FunctionRef function) {
    return function == null || present(function.name());
  }

  private static boolean present(@Nullable Object... fields) {
    return Arrays.stream(fields).allMatch(Objects::nonNull);
  }
}
