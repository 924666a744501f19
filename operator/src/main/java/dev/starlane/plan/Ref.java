package dev.starlane.plan;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A pointer to a value: {@code [PACKAGE/][@RELEASE/]KIND/NAME[#output/KEY[/KEY...]]}.
 *
 * @param phase the phase of a call, where the ref gives one
 * @param keys the path into the value; empty for all of it
 */
public record Ref(
    Owner owner,
    Version version,
    Kind kind,
    @Nullable String phase,
    String name,
    List<String> keys) {

  /** Whose value it is. */
  public sealed interface Owner {
    record ThisPackage() implements Owner {}

    record Named(String release) implements Owner {}

    /** The package whose entry file has this path from the source root. */
    record AtPath(String entry) implements Owner {}

    /** No package's: {@code @/custom/NAME} and {@code @/environment/NAME}. */
    record Shared() implements Owner {}
  }

  /** Which release of the owner. */
  public sealed interface Version {
    record ThisRelease() implements Version {}

    record Latest() implements Version {}

    record Numbered(int number) implements Version {}

    record Tagged(String tag) implements Version {}
  }

  public enum Kind {
    CALL,
    DEPLOY,
    CUSTOM,
    ENVIRONMENT
  }

  /** Throws {@link IllegalArgumentException} with a message for the author. */
  public static Ref parse(String text) {
    return new RefParser(text).parse();
  }

  /** Whether {@code @TEXT} in a ref would be read as a tag, and not as a number. */
  public static boolean isTag(String text) {
    return RefParser.isTag(text);
  }

  public boolean intoThisRelease() {
    return version instanceof Version.ThisRelease;
  }

  public boolean followsLatest() {
    return version instanceof Version.Latest;
  }

  public Ref inPhase(String phaseName) {
    return new Ref(owner, version, kind, phaseName, name, keys);
  }

  /** The part of a JSON value that the keys select. A key may index a list. */
  public Optional<JsonNode> select(JsonNode value) {
    JsonNode found = value;
    for (String key : keys) {
      found =
          found.isArray() && key.matches("[0-9]{1,9}")
              ? found.path(Integer.parseInt(key))
              : found.path(key);
    }
    return found.isMissingNode() ? Optional.empty() : Optional.of(found);
  }

  @Override
  public String toString() {
    List<String> parts = new ArrayList<>();
    if (owner instanceof Owner.ThisPackage) {
      parts.add(".");
    } else if (owner instanceof Owner.Named named) {
      parts.add(named.release());
    } else if (owner instanceof Owner.AtPath path) {
      parts.add("//" + path.entry());
    }
    if (version instanceof Version.Latest) {
      parts.add("@");
    } else if (version instanceof Version.Numbered numbered) {
      parts.add("@" + numbered.number());
    } else if (version instanceof Version.Tagged tagged) {
      parts.add("@" + tagged.tag());
    }
    parts.add(kind.name().toLowerCase(Locale.ROOT));
    if (phase != null) {
      parts.add(phase);
    }
    parts.add(name);
    String path = String.join("/", parts);
    if (keys.isEmpty()) {
      return path;
    }
    boolean ofWork = kind == Kind.CALL || kind == Kind.DEPLOY;
    return path + (ofWork ? "#output/" : "#") + String.join("/", keys);
  }
}
