package dev.starlane.authoring.graph;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.lang.source.ScriptException;
import dev.starlane.plan.Snapshot;
import dev.starlane.sdk.PackageOutline;
import dev.starlane.sdk.Packages;
import java.io.StringReader;
import java.util.List;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;

class FormatsTest {
  private static final String HOSTILE =
      """
      TEXT = '"<b>&lt;\\\\N\\n`%s|]\\x1b'
      def first(): return handoff(second, TEXT)
      def second(): return approval(first, TEXT)
      phase('<i>"', approval = TEXT, work = [call(first, '<u>"', annotation = TEXT)])
      """;

  private static final String CAREFUL =
      """
      def up(): return wait(verify, "5m", soak = True)
      def verify(): pass
      def clean(): pass
      phase("p", max_parallel = 2, rollback = True, work = [
          deploy(environment("a"), up, down = verify, on_failure = clean, rollback = True),
          deploy(environment("b"), up),
          call(verify, "c", on_failure = clean),
      ])
      """;

  private static PackageGraph graph(String text) throws ScriptException {
    return new PackageGraph(Packages.snapshot(text));
  }

  private static List<Element> elements(String svg) throws Exception {
    NodeList all =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(new InputSource(new StringReader(svg)))
            .getElementsByTagName("*");
    return IntStream.range(0, all.getLength()).mapToObj(i -> (Element) all.item(i)).toList();
  }

  @Test
  void textStaysTextInSvg() throws Exception {
    List<Element> elements = elements(graph(HOSTILE).svg());
    assertThat(elements)
        .extracting(Element::getTagName)
        .isSubsetOf("svg", "g", "rect", "path", "text", "title");
    assertThat(elements).noneMatch(element -> element.hasAttribute("style"));
    assertThat(elements)
        .extracting(Element::getTextContent)
        .contains("<i>\"", "<u>\"", "\"<b>&lt;\\N `%s|]\uFFFD");
  }

  @Test
  void textStaysTextInTheOtherFormats() throws ScriptException {
    PackageGraph graph = graph(HOSTILE);
    assertThat(graph.text()).contains("-> second (\"<b>&lt;\\N `%s|]\uFFFD)\n");
    assertThat(graph.dot())
        .contains("[label=\"\\\"<b>&amp;lt;\\\\N `%s|]\uFFFD\"]", "label=\"<i>\\\"\"\n");
    assertThat(graph.mermaid())
        .contains("-->|\"#34;#60;b#62;#38;lt#59;#92;N #96;#37;s#124;#93;\uFFFD\"|")
        .doesNotContain("<", "`", "&", "%");
  }

  @Test
  void twoHundredEnvironmentsWithOneFlowAreDrawnOnce() throws Exception {
    PackageGraph graph =
        graph(
            """
        def finish(): pass
        def make(delay):
            def up(): return wait(finish, delay)
            return up
        phase("all", work = [deploy(environment("e%d" % i), make("1m" if i else "1h")) for i in range(201)])
        """);
    assertThat(elements(graph.svg()))
        .filteredOn(element -> element.getAttribute("data-function").equals("up"))
        .hasSize(2);
    assertThat(graph.svg()).contains("deploy × 200", "+189 more");
    assertThat(graph.text()).contains("deploy: e0\n", ", e200\n");
  }

  @Test
  void aPageGetsTheStepsOfOneChain() throws Exception {
    Snapshot snapshot =
        Packages.snapshot(
            """
        def up(): return handoff(verify)
        def verify(): pass
        def remove(): pass
        phase("p", work = [deploy(environment("e"), up, remove), call(verify, "c")])
        """);
    assertThat(steps(WorkGraph.svg(snapshot, "p", "e", false).orElseThrow()))
        .containsExactly("up", "verify");
    assertThat(steps(WorkGraph.svg(snapshot, "p", "e", true).orElseThrow()))
        .containsExactly("remove");
    assertThat(WorkGraph.svg(snapshot, "p", "c", true)).isEmpty();
    assertThat(WorkGraph.svg(snapshot, "q", "e", false)).isEmpty();
    assertThat(WorkGraph.svg(Packages.snapshot("("), "p", "e", false)).isEmpty();
  }

  @Test
  void nothingOverlapsInATangledFlow() throws ScriptException {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < 12; i++) {
      text.append(
          "def s%d(memo): return handoff(s%d, 'on') if memo else wait(s%d, '1m')\n"
              .formatted(i, (i + 1) % 12, i * 5 % 12));
    }
    PackageOutline outline = new PackageOutline(Packages.snapshot(text + "call(s0, 'w')"));
    Layout layout =
        new Layout(new StepGraphFinder(outline).from(outline.phases().get(0).work().get(0).up()));
    List<Layout.Slot> slots =
        layout.routes.stream().flatMap(route -> route.slots().stream()).distinct().toList();
    assertThat(layout.nodes).hasSize(24);
    for (Layout.Slot one : slots) {
      assertThat(slots)
          .filteredOn(
              other ->
                  other.left == one.left
                      && Math.abs(other.y - one.y) <= (one.height() + other.height()) / 2.0)
          .containsExactly(one);
    }
  }

  private static List<String> steps(String svg) throws Exception {
    return elements(svg).stream()
        .filter(element -> element.getAttribute("class").equals("step"))
        .map(element -> element.getAttribute("data-function"))
        .toList();
  }

  @Test
  void everyFormatShowsCleanUpsRollbacksAndSoaks() throws ScriptException {
    PackageGraph graph = graph(CAREFUL);

    assertThat(graph.text())
        .contains(
            "1. p (at most 2 at a time, all roll back on failure)\n",
            "-> Soak 5m -> verify\n",
            "     on failure -> clean -> Roll back\n     to tear down:\n",
            "     on failure -> clean\n");
    assertThat(List.of(graph.svg(), graph.dot(), graph.mermaid()))
        .allSatisfy(
            drawn ->
                assertThat(drawn)
                    .contains(
                        "all roll back on failure", "Soak 5m", "On failure", "clean", "Roll back"));
  }

  @Test
  void aPageGetsWhatFollowsAFailureOfTheUpAlone() throws Exception {
    Snapshot snapshot = Packages.snapshot(CAREFUL);

    assertThat(steps(WorkGraph.svg(snapshot, "p", "a", false).orElseThrow()))
        .containsExactly("up", "verify", "clean");
    assertThat(WorkGraph.svg(snapshot, "p", "b", false).orElseThrow())
        .contains("Soak 5m", "Roll back");
    assertThat(WorkGraph.svg(snapshot, "p", "c", false).orElseThrow())
        .contains("clean")
        .doesNotContain("Roll back");
    assertThat(WorkGraph.svg(snapshot, "p", "a", true).orElseThrow()).doesNotContain("On failure");
  }
}
