package dev.starlane.lang.syntax;

import java.util.List;

/** The variables of a function or of a file's top level, by slot. Parameters come first. */
public record Scope(int depth, List<Variable> variables) {}
