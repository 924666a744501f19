package dev.starlane.sdk.modules.http;

import java.util.stream.Stream;

/** The usual words for HTTP statuses. Java's client drops the server's own. */
final class StatusTexts {
  private static final String KNOWN =
      """
      200 OK, 201 Created, 202 Accepted, 204 No Content, 206 Partial Content, 301 Moved Permanently
      302 Found, 303 See Other, 304 Not Modified, 307 Temporary Redirect, 308 Permanent Redirect
      400 Bad Request, 401 Unauthorized, 403 Forbidden, 404 Not Found, 405 Method Not Allowed
      406 Not Acceptable, 408 Request Timeout, 409 Conflict, 410 Gone, 412 Precondition Failed
      413 Content Too Large, 415 Unsupported Media Type, 422 Unprocessable Content
      429 Too Many Requests, 500 Internal Server Error, 501 Not Implemented, 502 Bad Gateway
      503 Service Unavailable, 504 Gateway Timeout
      """;

  private StatusTexts() {}

  /** Like {@code 404 Not Found}, or the number alone for a rare status. */
  static String of(int code) {
    return Stream.of(KNOWN.split(", |\n"))
        .filter(text -> text.startsWith(code + " "))
        .findFirst()
        .orElse(Integer.toString(code));
  }
}
