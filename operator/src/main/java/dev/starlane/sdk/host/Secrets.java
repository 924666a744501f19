package dev.starlane.sdk.host;

import dev.starlane.lang.value.ValueText;
import dev.starlane.plan.Json;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;

/** The values that a step must not show. Any thread may use it. */
public final class Secrets {
  static final String MASK = "***";

  /** A shorter line of a longer secret, such as a closing brace, gives nothing away. */
  private static final int SHORTEST_LINE = 8;

  private static final int SHORTEST_CUT = 4;
  private static final String ELLIPSIS = "...";

  private final Set<String> values = new CopyOnWriteArraySet<>();
  private final Set<String> spellings = new CopyOnWriteArraySet<>();

  /** White space around a value is no part of it: commands add and drop final line breaks. */
  public void add(String secret) {
    String value = secret.strip();
    if (value.isEmpty() || !values.add(value)) {
      return;
    }
    spellings.add(value);
    for (String quoted : List.of(Json.write(value), ValueText.repr(value))) {
      spellings.add(quoted.substring(1, quoted.length() - 1));
    }
    value
        .lines()
        .map(String::strip)
        .filter(line -> line.length() >= SHORTEST_LINE)
        .forEach(spellings::add);
  }

  /** Every text that is masked: the values, as they are and as they are quoted, and their lines. */
  public List<String> spellings() {
    return List.copyOf(spellings);
  }

  /** Also masks the start of a secret that was cut short to fit a message. */
  public String mask(String text) {
    BitSet hidden = find(text, spellings);
    for (String spelling : spellings) {
      for (int cut = text.indexOf(ELLIPSIS); cut >= 0; cut = text.indexOf(ELLIPSIS, cut + 1)) {
        int length = startBefore(text, cut, spelling);
        if (length >= SHORTEST_CUT) {
          hidden.set(cut - length, cut);
        }
      }
    }
    return hide(text, hidden, false);
  }

  public boolean isEmpty() {
    return values.isEmpty();
  }

  public boolean occurIn(String text) {
    return values.stream().anyMatch(text::contains);
  }

  /** The positions that any of the words covers. Overlapping words are all found. */
  public static BitSet find(String text, Collection<String> words) {
    BitSet found = new BitSet();
    for (String word : words) {
      for (int at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1)) {
        found.set(at, at + word.length());
      }
    }
    return found;
  }

  /** The length of the longest start of the word, short of all of it, that ends at {@code end}. */
  public static int startBefore(String text, int end, String word) {
    int length = Math.min(word.length() - 1, end);
    while (length > 0 && !text.regionMatches(end - length, word, 0, length)) {
      length--;
    }
    return length;
  }

  /**
   * Puts one mask in the place of each run of hidden positions.
   *
   * @param afterMask whether the text follows a mask, which a run at its start then continues
   */
  public static String hide(String text, BitSet hidden, boolean afterMask) {
    StringBuilder shown = new StringBuilder();
    int from = 0;
    for (int at = hidden.nextSetBit(0);
        at >= 0 && at < text.length();
        at = hidden.nextSetBit(from)) {
      shown.append(text, from, at).append(at == 0 && afterMask ? "" : MASK);
      from = Math.min(hidden.nextClearBit(at), text.length());
    }
    return shown.append(text, from, text.length()).toString();
  }
}
