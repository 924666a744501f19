package dev.starlane.web;

import com.google.common.base.Strings;
import com.sun.net.httpserver.Headers;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;

/** Decides which requests come from the page that this process served. */
record RequestGuard(int port, String token) {
  static RequestGuard withNewToken(int port) {
    byte[] secret = new byte[24];
    RANDOM.nextBytes(secret);
    return new RequestGuard(port, HexFormat.of().formatHex(secret));
  }

  private static final java.security.SecureRandom RANDOM = new java.security.SecureRandom();

  /** Another Host is a site whose name was pointed at loopback. Another Origin is another site. */
  boolean isOwnSite(Headers request) {
    String host = request.getFirst("Host");
    String origin = request.getFirst("Origin");
    String suffix = port == 80 ? "" : ":" + port;
    return (("127.0.0.1" + suffix).equals(host) || ("localhost" + suffix).equals(host))
        && (origin == null || origin.equals("http://" + host));
  }

  /** A header, because a cookie would also go to every other port of this machine. */
  boolean hasToken(Headers request) {
    return java.security.MessageDigest.isEqual(
        ("Bearer " + token).getBytes(StandardCharsets.UTF_8),
        Strings.nullToEmpty(request.getFirst("Authorization")).getBytes(StandardCharsets.UTF_8));
  }
}
