package dev.starlane.cli.run;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Steps' output on its way to the screen. It is bounded: a step that prints faster than the screen
 * takes it has to wait.
 */
final class OutputQueue implements AutoCloseable {
  private static final int MOST_CHARACTERS = 1 << 20;
  private static final int COST_OF_A_LINE = 32;

  /** A line, and the labels of the pod that printed it. */
  record Printed(Map<String, String> labels, String text) {
    String label(String key) {
      return labels.getOrDefault(key, "");
    }
  }

  private List<Printed> lines = new ArrayList<>();
  private int size;
  private boolean closed;

  synchronized void add(Map<String, String> labels, String text) {
    try {
      while (size >= MOST_CHARACTERS && !closed) {
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    if (!closed) {
      lines.add(new Printed(labels, text));
      size += text.length() + COST_OF_A_LINE;
    }
  }

  synchronized boolean full() {
    return size >= MOST_CHARACTERS;
  }

  synchronized List<Printed> take() {
    List<Printed> taken = lines;
    lines = new ArrayList<>();
    size = 0;
    notifyAll();
    return taken;
  }

  @Override
  public synchronized void close() {
    closed = true;
    notifyAll();
  }
}
