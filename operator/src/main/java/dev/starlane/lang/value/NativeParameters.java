package dev.starlane.lang.value;

import java.util.List;
import java.util.Optional;

/**
 * The parameters of a function of the language itself, for a check of calls that have not run.
 *
 * @param required how many of the first names need an argument
 */
public record NativeParameters(List<String> names, int required, boolean star, boolean starStar) {
  /** Empty for any other value. */
  public static Optional<NativeParameters> of(Object function) {
    return function instanceof NativeFunction own
        ? Optional.of(from(own.header()))
        : Optional.empty();
  }

  public static Optional<NativeParameters> ofStringMethod(String name) {
    return Optional.ofNullable(StringMethods.HEADERS.get(name)).map(NativeParameters::from);
  }

  private static NativeParameters from(NativeFunction.Header header) {
    return new NativeParameters(
        header.parameters(), header.required(), header.star(), header.starStar());
  }
}
