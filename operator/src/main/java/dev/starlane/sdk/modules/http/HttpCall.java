package dev.starlane.sdk.modules.http;

import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * A request that a step makes.
 *
 * @param timeout for all of it, from connecting to the last byte of the body
 */
public record HttpCall(
    String method, URI url, Map<String, List<String>> headers, String body, Duration timeout) {}
