package dev.starlane.sdk.catalogue;

import dev.starlane.sdk.host.Availability;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Every name that the SDK gives a package, read from the declarations that the evaluator runs.
 *
 * <p>A type is spelled as in an annotation, like {@code list[str] | None}. Any other name in it is
 * one of {@link #types}. Docs are Markdown.
 *
 * @param functions sorted by name; a module's member is named like {@code host.shell}
 * @param globals the names that hold plain values
 * @param stepParameters what a step function may ask for besides its inputs
 */
public record Catalogue(
    List<Builtin> functions,
    List<Field> globals,
    List<Field> stepParameters,
    List<ValueType> types) {
  private static final Catalogue SDK = CatalogueReader.read();

  /**
   * A function, or a method of a value.
   *
   * @param aliases other global names of the same function
   */
  public record Builtin(
      String name,
      List<String> aliases,
      List<Parameter> parameters,
      String resultType,
      String doc,
      Availability availability) {}

  /**
   * One parameter of a built-in.
   *
   * @param type for {@code *args} and {@code **kwargs}, that of each argument
   * @param defaultValue as source. Absent when it is required, or leaving it out has a meaning of
   *     its own.
   */
  public record Parameter(
      String name,
      Passing passing,
      String type,
      boolean required,
      @Nullable String defaultValue,
      String doc) {}

  /** How a call gives a parameter its argument. */
  public enum Passing {
    POSITIONAL_ONLY,
    ORDINARY,
    VARARGS,
    KEYWORD_ONLY,
    KWARGS
  }

  public record Field(String name, String type, String doc) {}

  /** A kind of value that only the SDK makes. */
  public record ValueType(String name, String doc, List<Field> fields, List<Builtin> methods) {}

  public static Catalogue sdk() {
    return SDK;
  }

  /** By its name or an alias. */
  public Optional<Builtin> function(String name) {
    return functions.stream()
        .filter(each -> each.name().equals(name) || each.aliases().contains(name))
        .findFirst();
  }

  public Optional<ValueType> type(String name) {
    return types.stream().filter(each -> each.name().equals(name)).findFirst();
  }
}
