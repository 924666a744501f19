package dev.starlane.controller;

import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderCallbacks;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderElectionConfigBuilder;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderElector;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.LeaseLock;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One replica's bid for a Lease. The Lease only saves work: two replicas that both believe they
 * lead still run no step twice.
 */
public final class LeaderElection implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(LeaderElection.class);
  private static final Duration TERM = Duration.ofSeconds(30);

  /** Long enough for an API server to restart. */
  private static final Duration TIME_TO_RENEW = Duration.ofSeconds(25);

  private static final Duration BETWEEN_TRIES = Duration.ofSeconds(2);

  private final CompletableFuture<Boolean> won = new CompletableFuture<>();
  private final CompletableFuture<Boolean> lost;
  private final LeaderElector elector;
  private final CompletableFuture<?> running;

  /** Begins to bid. A process with the holder's identity takes the Lease over at once. */
  public LeaderElection(KubernetesClient client, String namespace, String lease, String identity) {
    LeaderCallbacks callbacks =
        new LeaderCallbacks(
            () -> won.complete(true),
            () -> {},
            holder -> {
              if (holder != null && !holder.isEmpty()) {
                LOG.info("Lease {}/{} is held by {}", namespace, lease, holder);
              }
            });
    elector =
        client
            .leaderElector()
            .withConfig(
                new LeaderElectionConfigBuilder()
                    .withName(lease)
                    .withLock(new LeaseLock(namespace, lease, identity))
                    .withLeaseDuration(TERM)
                    .withRenewDeadline(TIME_TO_RENEW)
                    .withRetryPeriod(BETWEEN_TRIES)
                    .withLeaderCallbacks(callbacks)
                    .build())
            .build();
    running = elector.start();
    lost = running.handle((result, failure) -> true);
  }

  public CompletableFuture<?> won() {
    return won;
  }

  /** Completes when the bid is over, which is for good. */
  public CompletableFuture<?> lost() {
    return lost;
  }

  /** Gives the Lease up, so that a standby need not wait for it to run out. */
  @Override
  public void close() {
    boolean bidding = !lost.isDone();
    running.cancel(true);
    try {
      if (bidding && won.isDone() && elector.release()) {
        LOG.info("Gave up the lease");
      }
    } catch (KubernetesClientException e) {
      LOG.warn("The lease could not be given up, and will run out: {}", e.getMessage());
    }
  }
}
