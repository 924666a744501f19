package dev.starlane.local.apiserver;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.net.InetAddresses;
import dev.starlane.local.disk.PodLogs;
import dev.starlane.plan.Json;
import io.fabric8.mockwebserver.MockWebServer;
import io.fabric8.mockwebserver.http.Dispatcher;
import io.fabric8.mockwebserver.http.MockResponse;
import io.fabric8.mockwebserver.http.RecordedRequest;
import io.fabric8.zjsonpatch.JsonPatch;
import io.fabric8.zjsonpatch.JsonPatchException;
import java.security.MessageDigest;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.logging.Level;
import java.util.logging.Logger;

/**
 * Fabric8's mock server, answering from an {@link ObjectStore}. The mock's own CRUD dispatcher
 * cannot resume a watch from a version, so an informer would miss a deletion just after its list.
 */
public final class ApiServer implements AutoCloseable {
  /** Held here because the logging system forgets the level of a logger that nobody holds. */
  private static final Logger MOCK_LOG = Logger.getLogger("io.fabric8.mockwebserver");

  private static final String LOOPBACK = "127.0.0.1";

  private final String token = UUID.randomUUID().toString();
  private final ObjectStore store;
  private final PodLogs logs;
  private final Executor threads;
  private final AtomicInteger unsent = new AtomicInteger();
  private final MockWebServer server;

  public ApiServer(ObjectStore store, PodLogs logs, Executor threads) {
    this.store = store;
    this.logs = logs;
    this.threads = threads;
    MOCK_LOG.setLevel(Level.OFF);
    // Vert.x would otherwise make a cache folder and start a DNS client, and needs neither.
    System.setProperty("vertx.disableFileCPResolving", "true");
    System.setProperty("vertx.disableDnsResolver", "true");
    server = new MockWebServer();
    server.setHttp2ClearTextEnabled(false);
    server.setDispatcher(
        new Dispatcher() {
          @Override
          public MockResponse dispatch(RecordedRequest request) {
            return answer(request);
          }
        });
    server.start(InetAddresses.forString(LOOPBACK), 0);
  }

  public String url() {
    return "http://" + LOOPBACK + ":" + server.getPort();
  }

  /** Whether every change has gone out to the watches. */
  public boolean idle() {
    return unsent.get() == 0;
  }

  /** Whoever can make a Job can run commands as this user, so every request must carry this. */
  public String token() {
    return token;
  }

  @Override
  public void close() {
    server.shutdown();
  }

  private MockResponse answer(RecordedRequest request) {
    // The mock keeps every request until it is told to forget them.
    server.reset();
    try {
      byte[] given = requireNonNullElse(request.getHeader("Authorization"), "").getBytes(UTF_8);
      if (!MessageDigest.isEqual(given, ("Bearer " + token).getBytes(UTF_8))) {
        throw new ApiRefusal(401, "Unauthorized", "the embedded cluster's token is required");
      }
      Optional<ObjectNode> kinds = Discovery.at(request.getPath(), store);
      if (request.getMethod().equals("GET") && kinds.isPresent()) {
        return json(200, kinds.get());
      }
      ApiRequest target = ApiRequest.parse(request.getPath());
      return switch (request.getMethod()) {
        case "GET" -> get(target);
        case "POST" -> json(201, store.create(target.address(), object(body(request))).json());
        case "PUT" -> write(target, current -> object(body(request)));
        case "PATCH" -> patch(target, request);
        case "DELETE" -> delete(target, body(request));
        default ->
            throw new ApiRefusal(405, "MethodNotAllowed", request.getMethod() + " is not served");
      };
    } catch (ApiRefusal refusal) {
      return json(refusal.code(), refusal.status());
    } catch (RuntimeException malformed) {
      return json(400, ApiRefusal.badRequest(malformed.toString()).status());
    }
  }

  private MockResponse get(ApiRequest target) {
    if (target.text("watch").equals("true")) {
      long after = target.number("resourceVersion", 0);
      return new MockResponse()
          .withWebSocketUpgrade(new Watch(store, target.selector(), after, threads, unsent));
    }
    if (target.address().name().isEmpty()) {
      return list(store.list(target.selector()));
    }
    StoredObject object = store.get(target.address());
    if (target.subresource().equals("log")) {
      long all = Long.MAX_VALUE;
      return new MockResponse()
          .setResponseCode(200)
          .setBody(
              logs.read(
                  object.uid(), target.number("tailLines", all), target.number("limitBytes", all)));
    }
    return json(200, object.json());
  }

  private MockResponse patch(ApiRequest target, RecordedRequest request) {
    String type = requireNonNullElse(request.getHeader("Content-Type"), "");
    if (type.startsWith("application/apply-patch") && target.subresource().isEmpty()) {
      return json(
          200,
          ServerSideApply.apply(
                  store, target.address(), object(body(request)), target.text("fieldManager"))
              .json());
    }
    return write(target, current -> patched(target.address(), current, request));
  }

  private MockResponse write(ApiRequest target, UnaryOperator<ObjectNode> edit) {
    StoredObject written =
        target.subresource().equals("status")
            ? store.updateStatus(target.address(), edit)
            : store.update(target.address(), edit);
    return json(200, written.json());
  }

  private MockResponse delete(ApiRequest target, JsonNode options) {
    boolean one = !target.address().name().isEmpty();
    ObjectStore.Listing doomed = store.list(target.selector());
    if (one && doomed.objects().isEmpty()) {
      throw ApiRefusal.notFound(target.address());
    }
    store.atomically(
        () -> {
          for (StoredObject object : store.list(target.selector()).objects()) {
            ObjectStore.checkPreconditions(object, options.path("preconditions"));
            if (options.path("propagationPolicy").asText().equals("Orphan")) {
              store.orphanDependents(object);
            }
            store.delete(object.address());
          }
        });
    return one ? json(200, doomed.objects().get(0).json()) : list(doomed);
  }

  private static ObjectNode patched(Address address, ObjectNode current, RecordedRequest request) {
    String type = requireNonNullElse(request.getHeader("Content-Type"), "");
    if (type.startsWith("application/merge-patch+json")) {
      return object(merged(current, body(request)));
    }
    if (!type.startsWith("application/json-patch+json")) {
      throw new ApiRefusal(
          415, "UnsupportedMediaType", "the embedded cluster takes JSON and merge patches only");
    }
    try {
      return object(JsonPatch.apply(body(request), current));
    } catch (JsonPatchException e) {
      throw ApiRefusal.invalid(address, "the patch does not apply: " + e.getMessage());
    }
  }

  /** RFC 7386: null removes a field, and a list is replaced whole. */
  static JsonNode merged(JsonNode current, JsonNode patch) {
    if (!patch.isObject()) {
      return patch;
    }
    ObjectNode result = current instanceof ObjectNode object ? object : Json.object();
    for (Map.Entry<String, JsonNode> field : patch.properties()) {
      if (field.getValue().isNull()) {
        result.remove(field.getKey());
      } else {
        result.set(field.getKey(), merged(result.path(field.getKey()), field.getValue()));
      }
    }
    return result;
  }

  private static JsonNode body(RecordedRequest request) {
    String text = request.getBody() == null ? "" : new String(request.getBody().getBytes(), UTF_8);
    return text.isBlank() ? Json.object() : Json.tree(text);
  }

  private static ObjectNode object(JsonNode json) {
    if (json instanceof ObjectNode object) {
      return object;
    }
    throw ApiRefusal.badRequest("the body is not a JSON object");
  }

  private static MockResponse list(ObjectStore.Listing listing) {
    ObjectNode list = Json.object().put("apiVersion", "v1").put("kind", "List");
    list.putObject("metadata").put("resourceVersion", Long.toString(listing.version()));
    ArrayNode items = list.putArray("items");
    listing.objects().forEach(object -> items.add(object.json()));
    return json(200, list);
  }

  private static MockResponse json(int code, JsonNode body) {
    return new MockResponse()
        .setResponseCode(code)
        .setHeader("Content-Type", "application/json")
        .setBody(Json.write(body).getBytes(UTF_8));
  }
}
