package dev.starlane.sdk.builtin;

import com.google.common.base.Splitter;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The version constraints that {@code ocuroot(...)} takes. */
final class SdkVersion {
  private static final String PART = "([0-9]{1,6}|[xX*])";
  private static final Pattern TERM =
      Pattern.compile(
          "\\G[ ,]*+(>=|<=|!=|~>|[=<>~^])? *+v?%s(?:\\.%s)?(?:\\.%s)?(?:[-+][0-9A-Za-z.+-]++)?(?=[ ,]|$)"
              .formatted(PART, PART, PART));

  /** A version is one number, with six digits for each of its parts. */
  private static final long MINOR = 1_000_000;

  private static final long MAJOR = MINOR * MINOR;
  private static final long ANY = MAJOR * MINOR;
  private static final Span SUPPORTED = new Span(3 * MINOR, 4 * MINOR);

  /** The versions from {@code low} up to, but not including, {@code high}. */
  private record Span(long low, long high) {
    Span and(Span other) {
      return new Span(Math.max(low, other.low), Math.min(high, other.high));
    }
  }

  private SdkVersion() {}

  /** False too for text that is no constraint. */
  static boolean allowsSupported(String constraint) {
    return Splitter.on("||")
        .trimResults()
        .splitToStream(constraint)
        .anyMatch(SdkVersion::allTermsAllowSupported);
  }

  private static boolean allTermsAllowSupported(String terms) {
    Matcher term = TERM.matcher(terms);
    Span left = SUPPORTED;
    int end = 0;
    while (term.find()) {
      left = left.and(allowedBy(term));
      end = term.end();
    }
    return end > 0 && end == terms.length() && left.low() < left.high();
  }

  private static Span allowedBy(Matcher term) {
    long low = 0;
    long width = ANY;
    for (int group = 2; group <= 4; group++) {
      String part = term.group(group);
      if (part == null || !Character.isDigit(part.charAt(0))) {
        break;
      }
      width /= MINOR;
      low += Long.parseLong(part) * width;
    }
    long high = low + width;
    return switch (term.group(1) == null ? "=" : term.group(1)) {
      case ">=" -> new Span(low, ANY);
      case ">" -> new Span(high, ANY);
      case "<=" -> new Span(0, high);
      case "<" -> new Span(0, low);
      case "!=" -> low <= SUPPORTED.low() && high >= SUPPORTED.high() ? new Span(0, 0) : SUPPORTED;
      case "~", "~>", "^" -> new Span(low, Math.max(high, low - low % MINOR + MINOR));
      default -> new Span(low, high);
    };
  }
}
