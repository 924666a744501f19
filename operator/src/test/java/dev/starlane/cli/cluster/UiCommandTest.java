package dev.starlane.cli.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starlane.cli.run.LivePage;
import dev.starlane.local.ClusterOptions;
import dev.starlane.local.EmbeddedCluster;
import dev.starlane.source.UsageException;
import dev.starlane.web.PageServer;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the page's server lets in. {@link UiBrowserCheck} has the page itself. */
class UiCommandTest {
  private static EmbeddedCluster cluster;
  private static PageServer page;
  private static URI address;

  @BeforeAll
  static void serve() {
    cluster = EmbeddedCluster.start(ClusterOptions.defaults());
    page = LivePage.open(cluster.client(), 0, true);
    address = URI.create(page.address());
  }

  @AfterAll
  static void stop() {
    page.close();
    cluster.close();
  }

  @Test
  void thePageIsServedUnderAPolicyThatAllowsOnlyItsOwnFiles() throws IOException {
    assertThat(send("GET /", "", host()))
        .startsWith("HTTP/1.1 200")
        .contains("default-src 'none'", "frame-ancestors 'none'")
        .doesNotContain("unsafe-");
    assertThat(send("GET /PageServer.class", "", host())).startsWith("HTTP/1.1 404");
  }

  @Test
  void theApiNeedsTheTokenItsOwnHostAndItsOwnOrigin() throws IOException {
    String read = "GET /api/overview";
    assertThat(send(read, "", host(), token()))
        .startsWith("HTTP/1.1 200")
        .contains("\"packages\":[]");
    assertThat(send(read, "", host())).startsWith("HTTP/1.1 401");
    assertThat(send(read, "", host(), token() + "0")).startsWith("HTTP/1.1 401");
    assertThat(send(read, "", "Host: other.example:" + address.getPort(), token()))
        .startsWith("HTTP/1.1 403");
    assertThat(send("POST /api/command", "", host(), token(), "Origin: http://other.example"))
        .startsWith("HTTP/1.1 403");
    assertThat(send("GET /api/command", "", host(), token())).startsWith("HTTP/1.1 404");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "command=approve&package=shop&path=1/a | there is no package \"shop\"",
        "command=approve&package=shop | \"path\" is missing",
        "command=retry&package=shop&number=x | takes a release's number",
        "command=delete&package=shop | the command must be approve",
        "command=%zz | is not URL-encoded"
      })
  void aBadCommandIsExplained(String form, String message) throws IOException {
    assertThat(send("POST /api/command", form, host(), token()))
        .startsWith("HTTP/1.1 400")
        .contains(message);
  }

  @Test
  void aPortThatIsTakenIsAUsageError() {
    assertThatThrownBy(() -> LivePage.open(cluster.client(), address.getPort(), true))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining("port " + address.getPort());
  }

  private static String host() {
    return "Host: " + address.getAuthority();
  }

  private static String token() {
    return address.getFragment().replace("token=", "Authorization: Bearer ");
  }

  /** The JDK's client does not let a caller choose the Host. */
  private static String send(String request, String body, String... headers) throws IOException {
    try (java.net.Socket socket = new java.net.Socket(address.getHost(), address.getPort())) {
      List<String> lines =
          List.of(
              request + " HTTP/1.1",
              String.join("\r\n", headers),
              "Connection: close",
              "Content-Length: " + body.length(),
              "",
              body);
      socket.getOutputStream().write(String.join("\r\n", lines).getBytes(StandardCharsets.UTF_8));
      return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    }
  }
}
