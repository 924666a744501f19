package dev.starlane.web;

import com.google.common.base.Strings;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.starlane.client.RequestException;
import dev.starlane.client.UnansweredException;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Serves the page and its API on loopback. */
public final class PageServer implements AutoCloseable {
  private static final int THREADS = 8;
  private static final int MOST_BODY_BYTES = 64 * 1024;
  private static final Pattern FILE = Pattern.compile("/([a-z]+\\.(html|css|js|svg))");
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

  private record Reply(int code, String type, String body) {

    static Reply refusal(int code, @Nullable String message) {
      return new Reply(code, "text/plain", String.valueOf(message));
    }
  }

  private final HttpServer server;
  private final ExecutorService threads =
      Executors.newFixedThreadPool(
          THREADS,
          new com.google.common.util.concurrent.ThreadFactoryBuilder()
              .setDaemon(true)
              .setNameFormat("page-%d")
              .build());
  private final RequestGuard guard;
  private final KubernetesClient client;
  private final PageApi api;
  private final Function<RuntimeException, String> explain;

  /**
   * Starts serving.
   *
   * @param port 0 for any that is free
   * @param embedded whether the cluster is this process's own, and takes the page's word for who
   *     asks
   * @param explain words a failure for the user
   */
  public PageServer(
      KubernetesClient client,
      int port,
      boolean embedded,
      Function<RuntimeException, String> explain)
      throws IOException {
    this.client = client;
    this.explain = explain;
    api = new PageApi(client, embedded);
    server =
        HttpServer.create(
            new java.net.InetSocketAddress(
                java.net.InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), port),
            0);
    guard = RequestGuard.withNewToken(server.getAddress().getPort());
    server.setExecutor(threads);
    server.createContext("/", this::handle);
    server.start();
  }

  /** The token is in the fragment, which a browser sends to nobody. */
  public String address() {
    return "http://127.0.0.1:%d/#token=%s".formatted(guard.port(), guard.token());
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      Reply reply = answer(exchange);
      Headers headers = exchange.getResponseHeaders();
      headers.set("Content-Type", reply.type() + "; charset=utf-8");
      headers.set("Content-Security-Policy", POLICY);
      headers.set("X-Content-Type-Options", "nosniff");
      headers.set("Cross-Origin-Resource-Policy", "same-origin");
      headers.set("Cross-Origin-Opener-Policy", "same-origin");
      headers.set("Cache-Control", "no-store");
      if (exchange.getRequestMethod().equals("HEAD")) {
        exchange.sendResponseHeaders(reply.code(), -1);
      } else {
        byte[] body = reply.body().getBytes(StandardCharsets.UTF_8);
        exchange.sendResponseHeaders(reply.code(), body.length);
        exchange.getResponseBody().write(body);
      }
    }
  }

  private Reply answer(HttpExchange exchange) throws IOException {
    if (!guard.isOwnSite(exchange.getRequestHeaders())) {
      return Reply.refusal(403, "Only Starlane's own page may call this address.");
    }
    String path = Strings.nullToEmpty(exchange.getRequestURI().getRawPath());
    if (!path.startsWith("/api/")) {
      return file(path.equals("/") ? "/index.html" : path);
    }
    if (!guard.hasToken(exchange.getRequestHeaders())) {
      return Reply.refusal(
          401, "Open the address that starlane printed. It holds this run's token.");
    }
    try {
      return call(exchange.getRequestMethod() + " " + path, exchange);
    } catch (RequestException e) {
      return Reply.refusal(400, e.getMessage());
    } catch (UnansweredException e) {
      return Reply.refusal(504, e.getMessage());
    } catch (RuntimeException e) {
      return Reply.refusal(502, explain.apply(e));
    }
  }

  private Reply call(String route, HttpExchange exchange) throws IOException {
    Query query = Query.parse(exchange.getRequestURI().getRawQuery());
    return switch (route) {
      case "GET /api/overview" -> json(api.overview());
      case "GET /api/release" -> json(api.release(query));
      case "GET /api/work" -> json(api.work(query));
      case "POST /api/command" -> {
        byte[] body = exchange.getRequestBody().readNBytes(MOST_BODY_BYTES + 1);
        yield body.length > MOST_BODY_BYTES
            ? Reply.refusal(413, "The command is too long, so it was not sent.")
            : json(api.command(Query.parse(new String(body, StandardCharsets.UTF_8))));
      }
      default -> Reply.refusal(404, "There is no " + route + ".");
    };
  }

  private Reply json(Object value) {
    return new Reply(200, "application/json", client.getKubernetesSerialization().asJson(value));
  }

  private static Reply file(String path) throws IOException {
    Matcher name = FILE.matcher(path);
    try (InputStream in =
        name.matches() ? PageServer.class.getResourceAsStream(name.group(1)) : null) {
      return in == null
          ? Reply.refusal(404, "There is no such file.")
          : new Reply(
              200,
              Objects.requireNonNull(TYPES.get(name.group(2))),
              new String(in.readAllBytes(), StandardCharsets.UTF_8));
    }
  }
}
