package dev.starlane.testing;

import com.google.common.xml.XmlEscapers;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Results in the XML that CI systems read. */
public final class JunitXml {
  private JunitXml() {}

  /** Each file is a suite. Characters that XML cannot hold are replaced. */
  public static String of(Map<String, List<TestResult>> byFile) {
    StringBuilder xml = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    xml.append("<testsuites")
        .append(totals(byFile.values().stream().flatMap(List::stream).toList()))
        .append(">\n");
    byFile.forEach(
        (file, results) -> {
          xml.append("  <testsuite")
              .append(attribute("name", file))
              .append(totals(results))
              .append(">\n");
          results.forEach(result -> append(xml, file, result));
          xml.append("  </testsuite>\n");
        });
    return xml.append("</testsuites>\n").toString();
  }

  private static void append(StringBuilder xml, String file, TestResult result) {
    xml.append("    <testcase")
        .append(attribute("classname", file))
        .append(attribute("name", result.name()))
        .append(time(result.took()))
        .append(">\n");
    if (result.kind() != TestResult.Kind.PASSED) {
      xml.append(
          element(
              result.kind() == TestResult.Kind.FAILED ? "failure" : "error",
              attribute("message", result.report().lines().findFirst().orElse("")),
              result.report()));
    }
    if (!result.output().isEmpty()) {
      xml.append(element("system-out", "", result.output()));
    }
    xml.append("    </testcase>\n");
  }

  private static String totals(List<TestResult> results) {
    return attribute("tests", Integer.toString(results.size()))
        + attribute("failures", count(results, TestResult.Kind.FAILED))
        + attribute("errors", count(results, TestResult.Kind.INVALID))
        + time(results.stream().map(TestResult::took).reduce(Duration.ZERO, Duration::plus));
  }

  private static String count(List<TestResult> results, TestResult.Kind kind) {
    return Long.toString(results.stream().filter(result -> result.kind() == kind).count());
  }

  private static String time(Duration took) {
    return attribute("time", String.format(Locale.ROOT, "%.3f", took.toMillis() / 1000.0));
  }

  private static String attribute(String name, String value) {
    return " " + name + "=\"" + XmlEscapers.xmlAttributeEscaper().escape(value) + "\"";
  }

  private static String element(String name, String attributes, String text) {
    return "      <"
        + name
        + attributes
        + ">"
        + XmlEscapers.xmlContentEscaper().escape(text)
        + "</"
        + name
        + ">\n";
  }
}
