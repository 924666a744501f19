package dev.starlane.controller.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.google.common.util.concurrent.AtomicLongMap;
import io.fabric8.kubernetes.client.http.BasicBuilder;
import io.fabric8.kubernetes.client.http.HttpRequest;
import io.fabric8.kubernetes.client.http.Interceptor;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Counts the writes that a Kubernetes client sends, whether or not they succeed. */
public final class ApiWrites implements Interceptor {
  /** All that the operator writes. A status counts with its resource. */
  static final List<String> RESOURCES =
      List.of(
          "releases",
          "phases",
          "deployments",
          "environments",
          "configmaps",
          "jobs",
          "pods",
          "events",
          "leases");

  private static final Pattern RESOURCE = Pattern.compile("/namespaces/[^/]+/([^/]+)");

  private final AtomicLongMap<String> requests = AtomicLongMap.create();
  private final AtomicLongMap<String> bytes = AtomicLongMap.create();

  @Override
  public void before(BasicBuilder builder, HttpRequest request, RequestTags tags) {
    Matcher path = RESOURCE.matcher(request.uri().getRawPath());
    if (!request.method().equals("GET") && path.find()) {
      requests.incrementAndGet(path.group(1));
      bytes.addAndGet(
          path.group(1), requireNonNullElse(request.bodyString(), "").getBytes(UTF_8).length);
    }
  }

  long requests(String resource) {
    return requests.get(resource);
  }

  long bytes(String resource) {
    return bytes.get(resource);
  }
}
