package dev.starlane.authoring.doc;

import static java.util.stream.Collectors.joining;

import com.google.common.io.Resources;
import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.sdk.catalogue.Catalogue;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The pages of some files, to be written in one format. */
public final class Documentation {
  /** What the pages are written as. */
  public enum Format {
    MARKDOWN,
    MYST,
    HTML
  }

  private final Map<String, Page> pages = new LinkedHashMap<>();
  private final Set<String> warnings = new LinkedHashSet<>();

  /** Adds a Starlark file, or a hand-written page if its name ends in {@code .md}. */
  public void add(Path root, String file) throws IOException, ScriptException {
    add(root, file, file);
  }

  /**
   * The same, for a page that is not named after the file's path from its own root.
   *
   * @param name what stands for that path in the page's name and label
   */
  public void add(Path root, String file, String name) throws IOException, ScriptException {
    String path = name.replaceFirst("(?<=[^/])\\.[^./]*$", "");
    if (pages.containsKey(path) || path.equals(SdkPage.PATH)) {
      throw new ScriptException(
          new Position(name, 1, 1),
          "another page is already named \"" + path + "\"; rename this file or leave it out");
    }
    Library library = new Library(root, warnings::add);
    pages.put(
        path,
        file.endsWith(".md")
            ? new Page(
                path,
                "",
                new Directives(warnings::add)
                    .parse(Lines.of(library.source(file).text(), new Place(file, 1))))
            : new SourcePages(library, warnings::add).page(path, "//" + name, library.file(file)));
  }

  /** Adds the SDK's reference. A site always has it, as the target of built-in types. */
  public void addSdk() {
    pages.put(SdkPage.PATH, SdkPage.of(Catalogue.sdk()));
  }

  /** The text of each file, by its path from the output folder. */
  public Map<String, String> write(Format format) {
    Map<String, String> files = new LinkedHashMap<>();
    if (format != Format.HTML) {
      MarkdownWriter writer = new MarkdownWriter(format == Format.MYST);
      pages.forEach((path, page) -> files.put(path + ".md", writer.write(page)));
      return files;
    }
    List<Page> site = new ArrayList<>(pages.values());
    if (!pages.containsKey(SdkPage.PATH)) {
      site.add(SdkPage.of(Catalogue.sdk()));
    }
    if (!pages.containsKey("index")) {
      String list =
          site.stream()
              .map(
                  page ->
                      "- [" + Markup.code(page.label()) + "](" + HtmlWriter.url(page.path()) + ")")
              .collect(joining("\n"));
      site.add(
          0, new Page("index", "Contents", List.of(new Block.Prose(list, new Place("index", 1)))));
    }
    Targets targets = new Targets(site);
    site.forEach(
        page ->
            files.put(
                page.path() + ".html", new HtmlWriter(page, targets, warnings::add).write(site)));
    files.put(HtmlWriter.STYLE_SHEET, styleSheet());
    return files;
  }

  /** Each starts with its file and line. Writing a site adds its dead references. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  private static String styleSheet() {
    try {
      return Resources.toString(
          Resources.getResource(Documentation.class, HtmlWriter.STYLE_SHEET),
          StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
