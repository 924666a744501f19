package dev.starlane.authoring.doc;

import static java.util.stream.Collectors.joining;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.html.HtmlEscapers;
import com.google.common.net.UrlEscapers;
import dev.starlane.authoring.doc.Block.Entry;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import org.commonmark.renderer.html.HtmlRenderer;

/** Writes one page of a site that has no script and loads nothing but its style sheet. */
final class HtmlWriter {
  static final String STYLE_SHEET = "starlane-doc.css";

  private static final HtmlRenderer RENDERER =
      HtmlRenderer.builder().extensions(Markup.EXTENSIONS).build();

  private final Page page;
  private final Targets targets;
  private final Consumer<String> warnings;
  private final String up;

  HtmlWriter(Page page, Targets targets, Consumer<String> warnings) {
    this.page = page;
    this.targets = targets;
    this.warnings = warnings;
    this.up = "../".repeat(CharMatcher.is('/').countIn(page.path()));
  }

  String write(List<Page> site) {
    StringBuilder nav = new StringBuilder();
    for (Page each : site) {
      boolean here = each.path().equals(page.path());
      nav.append(
          "<li><a href=\""
              + href(each.path())
              + (here ? "\" aria-current=\"page\">" : "\">")
              + escape(each.label())
              + "</a>"
              + (here ? contents() : "")
              + "</li>\n");
    }
    String heading = page.title().isEmpty() ? "" : "<h1>" + escape(page.title()) + "</h1>\n";
    return String.format(
        Locale.ROOT,
        """
      <!doctype html>
      <html lang="en">
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>%s</title>
      <link rel="stylesheet" href="%s">
      <nav aria-label="Pages"><ul>%s</ul></nav>
      <main>
      %s</main>
      </html>
      """,
        escape(page.label()),
        up + STYLE_SHEET,
        nav,
        heading + blocks(page.blocks(), ""));
  }

  static String url(String page) {
    return Splitter.on('/')
            .splitToStream(page)
            .map(part -> UrlEscapers.urlFormParameterEscaper().escape(part).replace("+", "%20"))
            .collect(joining("/"))
        + ".html";
  }

  static String caption(String kind, String title) {
    String word =
        switch (kind) {
          case "admonition" -> "";
          case "seealso" -> "See also";
          case "versionadded" -> "Added in";
          case "versionchanged" -> "Changed in";
          default -> Character.toUpperCase(kind.charAt(0)) + kind.substring(1);
        };
    return (word + " " + title).strip();
  }

  private String contents() {
    return page.blocks().stream()
        .filter(Entry.class::isInstance)
        .map(Entry.class::cast)
        .filter(entry -> !entry.isRow())
        .map(entry -> "<li>" + link(targets.of(entry), entry.name()) + "</li>")
        .collect(joining("", "<ul>", "</ul>"));
  }

  private String blocks(List<Block> blocks, String scope) {
    StringBuilder out = new StringBuilder();
    for (Block block : blocks) {
      if (block instanceof Block.Prose prose) {
        out.append(
            RENDERER.render(
                Markup.parse(
                    prose,
                    role -> List.of(Markup.raw(role(role, scope))),
                    link -> link.replaceFirst("^([^:#]*)\\.md(#|$)", "$1.html$2"))));
      } else if (block instanceof Block.Aside aside) {
        out.append(
            "<aside class=\""
                + aside.kind()
                + "\"><strong>"
                + escape(caption(aside.kind(), aside.title()))
                + "</strong>\n"
                + blocks(aside.body(), scope)
                + "</aside>\n");
      } else if (block instanceof Entry entry) {
        out.append(entry(entry, scope));
      }
    }
    return out.toString();
  }

  private String entry(Entry entry, String scope) {
    Targets.Target self = targets.of(entry);
    String type = type(entry.type(), entry.place(), false);
    String value = entry.value().isEmpty() ? "" : " = " + escape(entry.value());
    String body = blocks(entry.body(), self.name());
    String name =
        entry.kind().equals(Entry.RETURN)
            ? "<em>Returns</em> "
            : "<b>"
                + link(self, entry.name())
                + "</b>"
                + escape(entry.signature())
                + (type.isEmpty() ? "" : ": ");
    String head = "<code>" + name + type + value + "</code>";
    if (entry.isRow() || (!scope.isEmpty() && entry.kind().equals(Entry.FIELD))) {
      return "<dl id=\"" + self.anchor() + "\"><dt>" + head + "</dt><dd>" + body + "</dd></dl>\n";
    }
    String tag = scope.isEmpty() && !self.builtIn() ? "h2" : "h3";
    String kind =
        switch (entry.kind()) {
          case Entry.TYPEDEF -> "type";
          case Entry.FIELD -> "value";
          default -> entry.kind();
        };
    return "<section id=\""
        + self.anchor()
        + "\"><"
        + tag
        + "><small>"
        + kind
        + "</small> "
        + head
        + "</"
        + tag
        + ">\n"
        + body
        + "</section>\n";
  }

  private String role(Markup.Role role, String scope) {
    String html;
    if (!role.known()) {
      warnings.accept(role.place().warning("the role {" + role.name() + "} is unknown"));
      html = escape(role.text());
    } else if (role.name().equals("default-value")) {
      return "(default <code>" + escape(role.content()) + "</code>)";
    } else if (role.name().endsWith("type") && !role.titled()) {
      html = type(role.content(), role.place(), role.external());
    } else {
      html = reference(role, scope);
    }
    return "<code>" + html + "</code>";
  }

  private String type(String expression, Place place, boolean external) {
    StringBuilder out = new StringBuilder();
    Matcher part = Targets.TYPE_PART.matcher(expression);
    int end = 0;
    while (part.find()) {
      if (part.group(1) != null) {
        out.append(escape(expression.substring(end, part.start())))
            .append(reference(new Markup.Role("type", external, part.group(), place), ""));
        end = part.end();
      }
    }
    return out + escape(expression.substring(end));
  }

  private String reference(Markup.Role role, String scope) {
    Optional<Targets.Target> target =
        targets.find(role.name(), role.target(), role.external(), page.path(), scope);
    // An external reference may point into Bazel's own docs, which cannot be checked offline.
    if (target.isEmpty() && !role.external()) {
      warnings.accept(
          role.place()
              .warning(
                  "dead reference: {"
                      + role.name()
                      + "}`"
                      + role.target()
                      + "` names nothing in these files or the SDK"));
    }
    return target.map(found -> link(found, role.text())).orElse(escape(role.text()));
  }

  private String link(Targets.Target target, String text) {
    return "<a href=\""
        + (target.page().equals(page.path()) ? "" : href(target.page()))
        + "#"
        + target.anchor()
        + "\">"
        + escape(text)
        + "</a>";
  }

  private String href(String other) {
    return up + url(other);
  }

  private static String escape(String text) {
    return HtmlEscapers.htmlEscaper().escape(text);
  }
}
