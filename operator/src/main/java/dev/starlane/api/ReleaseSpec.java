package dev.starlane.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.starlane.plan.Limits;
import io.fabric8.crd.generator.annotation.PreserveUnknownFields;
import io.fabric8.crd.generator.annotation.SchemaFrom;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What to release. */
@ApiValue
@ValidationRule(
    value = "!has(self.checkout) || (has(self.revision) && self.revision != '')",
    message = "checkout needs a revision to check out")
public record ReleaseSpec(
    @JsonPropertyDescription(
            "What is being released, such as a commit. Without it the source's digest is the revision.")
        @Size(max = Limits.REVISION_CHARS)
        String revision,
    @JsonPropertyDescription("Where the Starlark and its scripts come from.") @Required
        @Nullable SourceSpec source,
    @JsonPropertyDescription(
            "Any JSON object; read as params and build.inputs. A change starts a release.")
        @PreserveUnknownFields
        @SchemaFrom(type = Object.class)
        @Nullable ObjectNode inputs,
    @JsonPropertyDescription("Live settings behind ./@/custom/NAME.")
        @PreserveUnknownFields
        @SchemaFrom(type = Object.class)
        @Nullable ObjectNode custom,
    @JsonPropertyDescription(
            "A Git repository to check out at the revision, under each step's working directory.")
        @Nullable Checkout checkout,
    @JsonPropertyDescription("Settings of every step's pod. They are read when a Job is made.")
        @Nullable StepSettings steps,
    @JsonPropertyDescription(
            "Named settings that a step can ask for with runner=. They override steps.")
        @Size(max = 100)
        Map<String, StepSettings> runners,
    @JsonPropertyDescription(
            "Lets an alert abort the running release, through the operator's alert port.")
        @Nullable AlertSettings alerts,
    @JsonPropertyDescription("Start no new step. Running steps finish.") @Nullable Boolean suspend,
    @JsonPropertyDescription("How many finished releases to keep. The default is 10.")
        @Min(1)
        @Max(100)
        @Nullable Integer historyLimit)
    implements ReleaseSpecBuilder.With {

  public ReleaseSpec {
    revision = Absent.orEmpty(revision);
    runners = Absent.orEmpty(runners);
  }

  public static final int DEFAULT_HISTORY_LIMIT = 10;

  public boolean suspended() {
    return Boolean.TRUE.equals(suspend);
  }

  public int releasesToKeep() {
    return requireNonNullElse(historyLimit, DEFAULT_HISTORY_LIMIT);
  }
}
