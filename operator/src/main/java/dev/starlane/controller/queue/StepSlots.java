package dev.starlane.controller.queue;

import static java.util.Comparator.comparingInt;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.collect.Table;
import dev.starlane.api.Deployment;
import dev.starlane.api.DeploymentSpec;
import dev.starlane.api.Phase;
import dev.starlane.api.Rollout;
import dev.starlane.controller.store.ResourceKey;
import io.fabric8.kubernetes.api.model.HasMetadata;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Consumer;

/**
 * Shares out the steps that may run at once. A free slot goes to the namespace that holds the
 * fewest, and there to the package that holds the fewest; equals take turns.
 *
 * <p>Stored statuses say which steps run, so a new process counts right from its first pass. Only
 * the order of those that wait is lost with a process.
 */
public final class StepSlots {
  private enum Stage {
    WAITING,
    GRANTED,
    RUNNING
  }

  private record Team(String namespace, String packageName) {}

  /** A chain runs one step at a time, so it needs one ticket. */
  private record Ticket(ResourceKey owner, Team team, String work) {}

  private record Line(Set<Ticket> ahead, Set<Ticket> behind) {
    Ticket first() {
      return (ahead.isEmpty() ? behind : ahead).iterator().next();
    }
  }

  private final StepLimits limits;
  private final Consumer<ResourceKey> callPass;
  private final Table<ResourceKey, Ticket, Stage> tickets = HashBasedTable.create();
  private final Multiset<String> heldByNamespace = HashMultiset.create();
  private final Multiset<Team> heldByTeam = HashMultiset.create();

  /** The one that was served longest ago is first. */
  private final Map<Team, Line> lines = new LinkedHashMap<>();

  StepSlots(StepLimits limits, Consumer<ResourceKey> callPass) {
    this.limits = limits;
    this.callPass = callPass;
  }

  /** What one pass asks for. Each answer stands for the whole pass. */
  public final class Claims implements AutoCloseable {
    private final ResourceKey owner;
    private final Map<Ticket, Boolean> answers = new HashMap<>();

    Claims(ResourceKey owner) {
      this.owner = owner;
    }

    /** Empty when the step may start. Otherwise its owner gets a pass once it may. */
    public Optional<String> obstacle(String packageName, String work, boolean ahead) {
      if (limits.equals(StepLimits.NONE)) {
        return Optional.empty();
      }
      Ticket ticket = new Ticket(owner, new Team(owner.namespace(), packageName), work);
      return answers.computeIfAbsent(ticket, it -> ask(it, ahead))
          ? Optional.empty()
          : Optional.of(limits.describe());
    }

    /** Gives back what the pass did not use, and the places of chains that no longer ask. */
    @Override
    public void close() {
      change(
          () ->
              drop(
                  owner,
                  (ticket, stage) -> stage != Stage.RUNNING && answers.getOrDefault(ticket, true)));
    }
  }

  public Claims claims(ResourceKey owner) {
    return new Claims(owner);
  }

  /** A cache calls this for each change. */
  void changed(HasMetadata object, boolean gone) {
    if (!(object instanceof Phase || object instanceof Deployment)) {
      return;
    }
    change(
        () -> {
          Set<Ticket> running = gone ? Set.of() : runningIn(object);
          drop(
              ResourceKey.of(object),
              (ticket, stage) -> gone || (stage == Stage.RUNNING && !running.contains(ticket)));
          running.forEach(ticket -> hold(ticket, Stage.RUNNING));
        });
  }

  /**
   * A chain asks only after its last step has ended, so it gives that slot up and joins the line.
   */
  private boolean ask(Ticket ticket, boolean ahead) {
    List<Ticket> granted;
    boolean mine;
    synchronized (this) {
      Stage stage = tickets.get(ticket.owner(), ticket);
      if (stage == null || stage == Stage.RUNNING) {
        drop(ticket);
        tickets.put(ticket.owner(), ticket, Stage.WAITING);
        Line line =
            lines.computeIfAbsent(
                ticket.team(), team -> new Line(new LinkedHashSet<>(), new LinkedHashSet<>()));
        (ahead ? line.ahead() : line.behind()).add(ticket);
      }
      granted = grant();
      mine = tickets.get(ticket.owner(), ticket) == Stage.GRANTED;
    }
    granted.stream().filter(it -> !it.equals(ticket)).map(Ticket::owner).forEach(callPass);
    return mine;
  }

  private void change(Runnable edit) {
    if (limits.equals(StepLimits.NONE)) {
      return;
    }
    List<Ticket> granted;
    synchronized (this) {
      edit.run();
      granted = grant();
    }
    granted.stream().map(Ticket::owner).forEach(callPass);
  }

  private List<Ticket> grant() {
    List<Ticket> granted = new ArrayList<>();
    while (limits.allowsMoreInAll(heldByNamespace.size())) {
      Team next =
          lines.keySet().stream()
              .filter(team -> limits.allowsMoreInNamespace(heldByNamespace.count(team.namespace())))
              .min(
                  comparingInt((Team team) -> heldByNamespace.count(team.namespace()))
                      .thenComparingInt(heldByTeam::count))
              .orElse(null);
      if (next == null) {
        break;
      }
      Line line = requireNonNull(lines.remove(next));
      lines.put(next, line);
      Ticket ticket = line.first();
      hold(ticket, Stage.GRANTED);
      granted.add(ticket);
    }
    return granted;
  }

  private void hold(Ticket ticket, Stage stage) {
    drop(ticket);
    tickets.put(ticket.owner(), ticket, stage);
    heldByNamespace.add(ticket.team().namespace());
    heldByTeam.add(ticket.team());
  }

  private void drop(ResourceKey owner, BiPredicate<Ticket, Stage> which) {
    tickets.row(owner).entrySet().stream()
        .filter(entry -> which.test(entry.getKey(), entry.getValue()))
        .map(Map.Entry::getKey)
        .toList()
        .forEach(this::drop);
  }

  private void drop(Ticket ticket) {
    Stage stage = tickets.remove(ticket.owner(), ticket);
    if (stage == Stage.WAITING) {
      Line line = requireNonNull(lines.get(ticket.team()));
      line.ahead().remove(ticket);
      line.behind().remove(ticket);
      if (line.ahead().isEmpty() && line.behind().isEmpty()) {
        lines.remove(ticket.team());
      }
    } else if (stage != null) {
      heldByNamespace.remove(ticket.team().namespace());
      heldByTeam.remove(ticket.team());
    }
  }

  private static Set<Ticket> runningIn(HasMetadata object) {
    ResourceKey owner = ResourceKey.of(object);
    if (object instanceof Phase phase) {
      Team team = new Team(owner.namespace(), phase.spec().packageName());
      return phase.status().work().stream()
          .filter(work -> work.chain() != null && work.chain().step() != null)
          .map(work -> new Ticket(owner, team, work.name()))
          .collect(toSet());
    }
    Deployment deployment = (Deployment) object;
    DeploymentSpec spec = deployment.spec();
    Rollout current = deployment.status().current();
    return current == null || current.chain().step() == null
        ? Set.of()
        : Set.of(
            new Ticket(owner, new Team(owner.namespace(), spec.packageName()), spec.environment()));
  }
}
