package dev.starlane.controller.http;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.sun.net.httpserver.HttpExchange;
import dev.starlane.controller.store.ChangeFeed;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Answers {@code /healthz} and {@code /readyz}. Only a dead watch fails the first: a restart cures
 * that, and does not cure an API server that is away.
 */
public final class Probes implements HttpEndpoint.Handler, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Probes.class);
  private static final Duration BETWEEN_AUDITS = Duration.ofSeconds(20);

  /** This many audits take longer than a healthy watch ever waits before it connects again. */
  static final int AUDITS_UNTIL_DEAD = 3;

  /** Where a feed stood at the last audit, and how many audits have found it behind there. */
  private record Finding(String position, int timesBehind) {}

  private final List<ChangeFeed> feeds;
  private final Map<String, Finding> findings = new ConcurrentHashMap<>();
  private final ScheduledExecutorService auditor =
      Executors.newSingleThreadScheduledExecutor(
          new ThreadFactoryBuilder().setDaemon(true).setNameFormat("watch-audit").build());

  public Probes(List<ChangeFeed> feeds) {
    this.feeds = feeds;
  }

  @SuppressWarnings("FutureReturnValueIgnored")
  public // An audit throws nothing.
  void start() {
    auditor.scheduleWithFixedDelay(this::audit, 0, BETWEEN_AUDITS.toSeconds(), TimeUnit.SECONDS);
  }

  @Override
  public Reply answer(HttpExchange request) {
    return switch (request.getRequestURI().getPath()) {
      case "/healthz" -> health();
      case "/readyz" -> readiness();
      default -> new Reply(404, "this port serves /healthz, /readyz and /metrics");
    };
  }

  Reply health() {
    return failing(this::isDead, "has stalled").orElse(new Reply(200, "ok"));
  }

  Reply readiness() {
    return failing(feed -> !feed.isConnected(), "is not connected").orElseGet(this::health);
  }

  void audit() {
    for (ChangeFeed feed : feeds) {
      try {
        audit(feed);
      } catch (InterruptedException closed) {
        Thread.currentThread().interrupt();
        return;
      } catch (RuntimeException e) {
        LOG.debug("The watch of {} could not be checked", feed.name(), e);
      }
    }
  }

  private void audit(ChangeFeed feed) throws InterruptedException {
    String position = feed.position();
    Finding last = findings.get(feed.name());
    if (last == null || !last.position().equals(position)) {
      findings.put(feed.name(), new Finding(position, 0));
      return;
    }
    int timesBehind = feed.isBehind() ? last.timesBehind() + 1 : 0;
    findings.put(feed.name(), new Finding(position, timesBehind));
    if (timesBehind == AUDITS_UNTIL_DEAD) {
      LOG.error("The watch of {} has stalled, so /healthz now asks for a restart", feed.name());
    }
  }

  @Override
  public void close() {
    auditor.shutdownNow();
  }

  private boolean isDead(ChangeFeed feed) {
    Finding found = findings.get(feed.name());
    return found != null && found.timesBehind() >= AUDITS_UNTIL_DEAD;
  }

  private Optional<Reply> failing(Predicate<ChangeFeed> fails, String how) {
    return feeds.stream()
        .filter(fails)
        .map(feed -> "the watch of " + feed.name() + " " + how)
        .reduce((lines, line) -> lines + "\n" + line)
        .map(text -> new Reply(503, text));
  }
}
