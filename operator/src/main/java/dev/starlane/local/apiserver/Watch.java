package dev.starlane.local.apiserver;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.util.concurrent.MoreExecutors;
import dev.starlane.plan.Json;
import io.fabric8.mockwebserver.http.Response;
import io.fabric8.mockwebserver.http.WebSocket;
import io.fabric8.mockwebserver.http.WebSocketListener;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One client's watch. It begins where the client's list ended, so nothing falls between them. */
final class Watch extends WebSocketListener {
  private final ObjectStore store;
  private final Selector selector;
  private final long after;
  private final Executor sender;
  private final AtomicInteger unsent;
  private final Consumer<ObjectStore.Change> listener = this::tell;
  private volatile @Nullable WebSocket socket;

  /** A watch after version 0 begins with the objects that exist. */
  Watch(ObjectStore store, Selector selector, long after, Executor threads, AtomicInteger unsent) {
    this.unsent = unsent;
    this.store = store;
    this.selector = selector;
    this.after = after;
    // A send waits for the server's thread, which may itself be waiting for the store's lock.
    this.sender = MoreExecutors.newSequentialExecutor(threads);
  }

  @Override
  public void onOpen(WebSocket opened, Response response) {
    socket = opened;
    try {
      store.atomically(
          () -> {
            if (after == 0) {
              store.list(selector).objects().forEach(object -> send("ADDED", object.json()));
            }
            store.listen(after == 0 ? store.version() : after, listener);
          });
    } catch (ApiRefusal tooOld) {
      send("ERROR", tooOld.status());
    }
  }

  @Override
  public void onClosing(WebSocket closing, int code, String reason) {
    store.stopTelling(listener);
    closing.close(code, reason);
  }

  @Override
  public void onClosed(WebSocket closed, int code, String reason) {
    store.stopTelling(listener);
  }

  @Override
  public void onFailure(WebSocket failed, Throwable cause, Response response) {
    store.stopTelling(listener);
  }

  private void tell(ObjectStore.Change change) {
    boolean was = change.before() != null && selector.matches(change.before());
    boolean is = !change.removed() && selector.matches(change.after());
    if (is) {
      send(was ? "MODIFIED" : "ADDED", change.after().json());
    } else if (was) {
      send("DELETED", change.after().json());
    }
  }

  private void send(String type, ObjectNode object) {
    unsent.incrementAndGet();
    sender.execute(() -> deliver(Json.object().put("type", type).set("object", object)));
  }

  private void deliver(JsonNode event) {
    try {
      WebSocket open = socket;
      if (open != null && !open.send(Json.write(event))) {
        store.stopTelling(listener);
      }
    } catch (RuntimeException closed) {
      store.stopTelling(listener);
    } finally {
      unsent.decrementAndGet();
    }
  }
}
