package dev.starlane.sdk.host;

/**
 * How a command ended.
 *
 * @param combinedOutput both streams, in the order they were read
 */
public record ShellResult(String stdout, String stderr, String combinedOutput, int exitCode) {}
