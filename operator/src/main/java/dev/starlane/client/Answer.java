package dev.starlane.client;

/**
 * What came of a command.
 *
 * @param environment that of the Deployment which took it; empty when the Release did
 */
public record Answer(
    String command, String value, String environment, boolean accepted, String message) {}
