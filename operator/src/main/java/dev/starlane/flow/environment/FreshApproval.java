package dev.starlane.flow.environment;

/**
 * What a deploy needs once a rollback has voided its release's approvals.
 *
 * @param fromAttempt the release's first attempt whose approvals count
 * @param required whether someone must approve even if the Environment asks for nobody
 * @param why for the gate's text
 */
public record FreshApproval(int fromAttempt, boolean required, String why) {}
