package dev.starlane.sdk.modules.http;

import java.util.List;
import java.util.Map;

/**
 * The answer to an {@link HttpCall}, whatever its status.
 *
 * @param statusText like {@code 404 Not Found}
 * @param headers by names like {@code Content-Type}
 */
public record HttpReply(
    int statusCode, String statusText, Map<String, List<String>> headers, String body) {}
