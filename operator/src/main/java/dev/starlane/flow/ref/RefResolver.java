package dev.starlane.flow.ref;

import static java.util.Comparator.comparingInt;
import static java.util.Comparator.naturalOrder;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.starlane.api.Phase;
import dev.starlane.api.Release;
import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.State;
import dev.starlane.api.WorkStatus;
import dev.starlane.flow.command.AcceptedCommands;
import dev.starlane.flow.environment.Environments;
import dev.starlane.flow.pass.RefSources;
import dev.starlane.plan.Input;
import dev.starlane.plan.Json;
import dev.starlane.plan.Ref;
import dev.starlane.plan.StoredValue;
import dev.starlane.plan.WorkKind;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the values that refs point at, from within one release of one package. */
public record RefResolver(
    RefSources view, String packageName, int release, AcceptedCommands accepted) {
  public sealed interface Lookup {
    /** Why there is no value. */
    String cause();

    record Found(JsonNode value) implements Lookup {
      @Override
      public String cause() {
        return "";
      }
    }

    /** There is no such value now, so a default applies. */
    record Missing(String cause) implements Lookup {}

    /** Work of this release has the value, and has not been seen to finish. No default applies. */
    record Coming(String cause) implements Lookup {}

    /** There was a value, and its record has been deleted. No default applies. */
    record Lost(String cause) implements Lookup {}
  }

  private record Finished(int release, WorkStatus work) {}

  public Lookup valueOf(Input input) {
    String ref = input.ref();
    String fallback = input.value();
    Lookup lookup = ref == null ? new Lookup.Missing("") : lookUp(Ref.parse(ref));
    return lookup instanceof Lookup.Missing && fallback != null
        ? new Lookup.Found(Json.tree(fallback))
        : lookup;
  }

  public Lookup lookUp(Ref ref) {
    Lookup whole = whole(ref);
    if (!(whole instanceof Lookup.Found found)) {
      return whole;
    }
    return ref.select(found.value())
        .<Lookup>map(Lookup.Found::new)
        .orElseGet(() -> new Lookup.Missing("it has no key " + String.join("/", ref.keys())));
  }

  /** The Release that a ref is into. */
  public Optional<String> packageOf(Ref ref) {
    if (ref.owner() instanceof Ref.Owner.Named named) {
      return Optional.of(named.release());
    }
    if (ref.owner() instanceof Ref.Owner.AtPath path) {
      return view.releases().stream()
          .filter(found -> entryOf(found).equals(path.entry()))
          .map(found -> found.getMetadata().getName())
          .min(naturalOrder());
    }
    return Optional.of(packageName);
  }

  /**
   * Text that a person typed: JSON where it reads back the same, such as 5 or true, else a string.
   */
  public static JsonNode typed(String text) {
    try {
      JsonNode value = Json.tree(text);
      boolean exact = !value.isNumber() || Json.write(value).equals(text.strip());
      return exact && !value.isMissingNode() ? value : TextNode.valueOf(text);
    } catch (IllegalArgumentException e) {
      return TextNode.valueOf(text);
    }
  }

  private static String entryOf(Release release) {
    return release.status().latest().map(ReleaseRecord::entry).orElse("");
  }

  private Lookup whole(Ref ref) {
    if (ref.owner() instanceof Ref.Owner.Shared) {
      return shared(ref);
    }
    String owner = packageOf(ref).orElse(null);
    if (owner == null) {
      return new Lookup.Missing("no Release has that entry file");
    }
    if (ref.followsLatest()) {
      return latest(owner, ref);
    }
    Integer number = numberOf(owner, ref.version()).orElse(null);
    if (number == null) {
      return new Lookup.Missing("no release of " + owner + " has that tag");
    }
    return ref.kind() == Ref.Kind.CUSTOM
        ? custom(owner, number, ref)
        : ofRelease(owner, number, ref);
  }

  private Lookup shared(Ref ref) {
    if (ref.kind() == Ref.Kind.CUSTOM) {
      return view.sharedCustom(ref.name())
          .<Lookup>map(text -> new Lookup.Found(typed(text)))
          .orElse(new Lookup.Missing("the ConfigMap starlane-custom has no such key"));
    }
    return view.environment(ref.name())
        .<Lookup>map(
            found ->
                new Lookup.Found(
                    Json.object()
                        .put("name", ref.name())
                        .set("attributes", Json.tree(Environments.target(found).attributes()))))
        .orElse(new Lookup.Missing("there is no such Environment"));
  }

  private Lookup latest(String owner, Ref ref) {
    if (ref.kind() == Ref.Kind.CUSTOM) {
      return view.release(owner)
          .map(found -> found.spec().custom())
          .map(custom -> custom.get(ref.name()))
          .<Lookup>map(Lookup.Found::new)
          .orElse(new Lookup.Missing("spec.custom of " + owner + " has no such key"));
    }
    if (ref.kind() == Ref.Kind.DEPLOY) {
      return view.deployed(owner, ref.name())
          .map(found -> found.status().outputs())
          .map(this::read)
          .orElse(new Lookup.Missing(owner + " is not deployed in " + ref.name()));
    }
    return finished(owner, ref)
        .max(comparingInt(Finished::release))
        .map(found -> read(found.work().outputs()))
        .orElse(new Lookup.Missing("that call has not succeeded in any release of " + owner));
  }

  private Optional<Integer> numberOf(String owner, Ref.Version version) {
    if (version instanceof Ref.Version.Tagged tagged) {
      return view.release(owner).stream()
          .flatMap(found -> found.status().history().stream())
          .filter(record -> record.tags().contains(tagged.tag()))
          .map(ReleaseRecord::number)
          .findFirst();
    }
    return Optional.of(version instanceof Ref.Version.Numbered named ? named.number() : release);
  }

  private Lookup custom(String owner, int number, Ref ref) {
    Optional<String> json =
        ref.intoThisRelease()
            ? accepted.custom(ref.name())
            : view.release(owner)
                .flatMap(found -> found.status().release(number))
                .map(record -> record.accepted().custom().get(ref.name()));
    return json.<Lookup>map(text -> new Lookup.Found(Json.tree(text)))
        .orElse(new Lookup.Missing("it is not set"));
  }

  private Lookup ofRelease(String owner, int number, Ref ref) {
    Optional<Lookup> found =
        finished(owner, ref)
            .filter(candidate -> candidate.release() == number)
            .findFirst()
            .map(candidate -> read(candidate.work().outputs()));
    if (found.isPresent()) {
      return found.get();
    }
    if (!ref.intoThisRelease()) {
      return new Lookup.Missing(
          "that work has not succeeded in release " + number + " of " + owner);
    }
    boolean listed = holders(owner, ref).anyMatch(phase -> phase.spec().release() == number);
    return listed
        ? new Lookup.Coming("that work has not finished")
        : new Lookup.Lost("the Phase that held it is gone; force a new release");
  }

  /** Within a release, the work of later phases comes first. */
  private Stream<Finished> finished(String owner, Ref ref) {
    return holders(owner, ref)
        .flatMap(
            phase ->
                phase.status().work(ref.name()).stream()
                    .filter(work -> work.state() == State.SUCCEEDED)
                    .map(work -> new Finished(phase.spec().release(), work)));
  }

  private Stream<Phase> holders(String owner, Ref ref) {
    WorkKind kind = ref.kind() == Ref.Kind.CALL ? WorkKind.CALL : WorkKind.DEPLOY;
    view.follow(owner, ref.name());
    return view.phases(owner).stream()
        .filter(phase -> ref.phase() == null || phase.spec().name().equals(ref.phase()))
        .filter(
            phase ->
                phase.spec().work().stream()
                    .anyMatch(work -> work.kind() == kind && work.name().equals(ref.name())))
        .sorted(comparingInt((Phase phase) -> phase.spec().index()).reversed());
  }

  private Lookup read(@Nullable StoredValue value) {
    return view.json(requireNonNullElse(value, StoredValue.EMPTY))
        .<Lookup>map(json -> new Lookup.Found(Json.tree(json)))
        .orElse(new Lookup.Lost("the ConfigMap that held it is gone; force a new release"));
  }
}
