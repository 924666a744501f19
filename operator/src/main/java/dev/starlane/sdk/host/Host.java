package dev.starlane.sdk.host;

import dev.starlane.process.StepTimeoutException;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/**
 * Everything a step can do to the world: commands, files and its log here, and the rest through
 * {@link #effect}.
 *
 * <p>A path is absolute, or relative to {@link #pwd}. The author reads the message of an {@link
 * IOException} after the name of the built-in and the path that failed.
 */
public interface Host {

  /**
   * Runs a command to its end, streaming its output unless it is muted. An exit code other than
   * zero is a result; an {@link IOException} means that the command could not be run.
   */
  ShellResult shell(ShellCommand command) throws IOException, StepTimeoutException;

  byte[] readFile(String path) throws IOException, StepTimeoutException;

  /** Replaces the file, making the folders above it. */
  void writeFile(String path, byte[] content) throws IOException, StepTimeoutException;

  /** The names in a folder, in any order. */
  List<String> readDir(String path) throws IOException, StepTimeoutException;

  boolean isDir(String path) throws IOException, StepTimeoutException;

  /** The absolute path of the folder that holds the entry file. */
  String pwd();

  /** The variables that a command starts with. */
  Map<String, String> env() throws IOException, StepTimeoutException;

  /** As Go spells it: {@code linux}, {@code darwin}. */
  String os();

  /** As Go spells it: {@code amd64}, {@code arm64}. */
  String arch();

  /** What carries out a module's effects in this step: the real thing, or its fake in a test. */
  <E> E effect(ModuleWithEffect<E> module) throws IOException;

  /** What this host masks in its log. The step adds to it. */
  Secrets secrets();

  /** Writes the text and a line break to the step's log. */
  void print(String text);
}
