package dev.starlane.sdk.modules.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.starlane.plan.Outcome;
import dev.starlane.process.CapturedOutput;
import dev.starlane.runner.RunnerProcess;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class HttpTest extends RunnerProcess {
  private final List<HttpServer> servers = new ArrayList<>();

  @AfterEach
  void stopServing() {
    servers.forEach(server -> server.stop(0));
  }

  @Test
  void requestsGetTheirAnswerOrTheReasonThatThereIsNone() throws Exception {
    Outcome outcome =
        run(
            """
        HERE, THERE, CLOSED = "%s", "%s", "%s"
        def build():
            key = {"Authorization": "key"}
            reply = http.patch(HERE + "/echo", {"Authorization": ["key"]}, "é")
            print(reply.status_code, reply.status_text, reply.headers["X-Served-By"], reply.body)
            print(http.post(HERE + "/go?/echo", key, "x").body)
            print(http.get(HERE + "/go?" + THERE + "/echo", key).body)
            print(http.get(HERE + "/silent", timeout = "50ms", continue_on_error = True).status_text)
            print(http.get(HERE + "/large", continue_on_error = True).status_text)
            http.get(CLOSED)
        """
                .formatted(serve(), serve(), closed()),
            1);

    assertThat(log().lines())
        .containsExactly(
            "404 404 Not Found [\"test\"] PATCH key é",
            "GET key ",
            "GET null ",
            "there was no complete answer within 50ms",
            "the answer is over the limit of 8 MiB");
    assertThat(((Outcome.Fail) outcome).message())
        .startsWith("app/release.ocu.star:10:")
        .contains("failed: cannot connect to 127.0.0.1:");
  }

  @Test
  void theStepsTimeLimitEndsARequest() throws Exception {
    timeoutSeconds = 1;
    String starlark =
        "def build(): http.get('%s/silent', timeout = '1h', continue_on_error = True)\n";

    assertThat(((Outcome.Fail) run(starlark.formatted(serve()), 1)).timedOut()).isTrue();
  }

  private String serve() throws IOException {
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext("/silent", exchange -> {});
    server.createContext(
        "/large", exchange -> reply(exchange, 200, "x".repeat(CapturedOutput.WHOLE_BYTES + 1)));
    server.createContext(
        "/go",
        exchange -> {
          exchange.getResponseHeaders().set("Location", exchange.getRequestURI().getQuery());
          reply(exchange, 302, "moved");
        });
    server.createContext(
        "/echo",
        exchange ->
            reply(
                exchange,
                404,
                "%s %s %s"
                    .formatted(
                        exchange.getRequestMethod(),
                        exchange.getRequestHeaders().getFirst("Authorization"),
                        new String(exchange.getRequestBody().readAllBytes(), UTF_8))));
    server.start();
    servers.add(server);
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  private static void reply(HttpExchange exchange, int status, String body) throws IOException {
    try (exchange) {
      exchange.getResponseHeaders().set("x-served-by", "test");
      exchange.sendResponseHeaders(status, 0);
      exchange.getResponseBody().write(body.getBytes(UTF_8));
    }
  }
}
