package dev.starlane.flow.command;

import dev.starlane.api.Approval;
import dev.starlane.api.Gate;
import java.time.Instant;
import java.util.List;

/**
 * Who has approved a gate, and whether that is enough to open it.
 *
 * @param gate with all who have approved it, where an approval with no name is the empty text
 */
public record ApprovalCount(Gate gate) {
  /** An approval counts once for each person, and not after the gate has expired. */
  public static ApprovalCount of(Gate gate, AcceptedCommands accepted) {
    GatePath path = GatePath.parse(gate.path());
    Instant expiry = gate.expiresAt();
    return new ApprovalCount(
        gate.withApprovedBy(
            accepted.sources().stream()
                .flatMap(orders -> orders.approvals().stream())
                .filter(approval -> GatePath.parse(approval.path()).opens(path))
                .filter(approval -> approval.attempt() >= gate.fromAttempt())
                .filter(approval -> expiry == null || !approval.at().isAfter(expiry))
                .map(Approval::by)
                .distinct()
                .toList()));
  }

  /** An approval with no name may be from one of the named people, so it counts only when alone. */
  public int people() {
    List<String> all = gate.approvedBy();
    return all.size() > 1 && all.contains("") ? all.size() - 1 : all.size();
  }

  public boolean isEnough() {
    return people() >= Math.max(1, gate.approvers());
  }
}
