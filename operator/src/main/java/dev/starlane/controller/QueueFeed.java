package dev.starlane.controller;

import static java.util.Comparator.naturalOrder;

import dev.starlane.controller.store.ChangeFeed;
import dev.starlane.controller.store.ResourceKey;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The SDK's own watches. They tell it which resources exist, and it drops the passes of any other.
 *
 * @param unknown the resources whose pass is due, and of which the SDK has not heard
 */
record QueueFeed(Supplier<Stream<ResourceKey>> unknown) implements ChangeFeed {
  @Override
  public String name() {
    return "the queue of passes";
  }

  @Override
  public String position() {
    return unknown.get().map(ResourceKey::toString).min(naturalOrder()).orElse("");
  }

  @Override
  public boolean isConnected() {
    return true;
  }

  @Override
  public boolean isBehind() {
    return unknown.get().findAny().isPresent();
  }
}
