package dev.starlane.authoring.doc;

import dev.starlane.lang.source.Position;

/** A line of an author's file. */
record Place(String file, int line) {
  static Place of(Position position) {
    return new Place(position.file(), position.line());
  }

  Place down(int lines) {
    return new Place(file, line + lines);
  }

  String warning(String message) {
    return file + ":" + line + ": warning: " + message;
  }
}
