package dev.starlane;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.commonmark.ext.gfm.tables.TableBlock;
import org.commonmark.ext.gfm.tables.TableCell;
import org.commonmark.ext.gfm.tables.TableRow;
import org.commonmark.ext.gfm.tables.TablesExtension;
import org.commonmark.node.Code;
import org.commonmark.node.Node;
import org.commonmark.node.Text;
import org.commonmark.parser.Parser;

/** The README or a page of {@code docs}, parsed. */
public record ManualPage(Path file, Node document) {
  private static final Parser PARSER =
      Parser.builder().extensions(List.of(TablesExtension.create())).build();

  public static ManualPage read(Path file) throws IOException {
    return new ManualPage(file, PARSER.parse(Files.readString(file)));
  }

  /** The nodes of that kind, in the order of the text. */
  public <T extends Node> List<T> all(Class<T> kind) {
    return within(document).filter(kind::isInstance).map(kind::cast).toList();
  }

  /** The text of each cell, in the tables whose first column has one of these headings. */
  public List<List<String>> rows(String... headings) {
    return all(TableBlock.class).stream()
        .map(
            table ->
                within(table).filter(TableRow.class::isInstance).map(ManualPage::cells).toList())
        .filter(rows -> List.of(headings).contains(rows.get(0).get(0)))
        .flatMap(rows -> rows.stream().skip(1))
        .toList();
  }

  private static List<String> cells(Node row) {
    return within(row).filter(TableCell.class::isInstance).map(ManualPage::text).toList();
  }

  /** What a reader sees of a heading or a paragraph. */
  public static String text(Node parent) {
    return within(parent)
        .map(
            node ->
                node instanceof Text text
                    ? text.getLiteral()
                    : node instanceof Code code ? code.getLiteral() : "")
        .collect(Collectors.joining());
  }

  private static Stream<Node> within(Node parent) {
    return Stream.iterate(parent.getFirstChild(), Objects::nonNull, Node::getNext)
        .flatMap(child -> Stream.concat(Stream.of(child), within(child)));
  }
}
