package dev.starlane.plan;

/**
 * An environment as Starlark sees it.
 *
 * @param attributes a JSON object
 */
public record TargetEnvironment(String name, String attributes) {}
