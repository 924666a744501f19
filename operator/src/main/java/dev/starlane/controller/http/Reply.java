package dev.starlane.controller.http;

/** The answer to an HTTP request. */
public record Reply(int status, String text) {}
