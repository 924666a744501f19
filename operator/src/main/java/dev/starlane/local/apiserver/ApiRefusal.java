package dev.starlane.local.apiserver;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.starlane.plan.Json;

/** A request that the API server turns down, with the code and reason that a real one gives. */
public final class ApiRefusal extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final int code;
  private final String reason;

  ApiRefusal(int code, String reason, String message) {
    super(message, null, false, false);
    this.code = code;
    this.reason = reason;
  }

  static ApiRefusal badRequest(String message) {
    return new ApiRefusal(400, "BadRequest", message);
  }

  static ApiRefusal notFound(Address address) {
    return new ApiRefusal(404, "NotFound", address + " not found");
  }

  static ApiRefusal conflict(Address address) {
    return new ApiRefusal(409, "Conflict", address + " has changed since it was read");
  }

  static ApiRefusal invalid(Address address, String cause) {
    return new ApiRefusal(422, "Invalid", address + " is invalid: " + cause);
  }

  int code() {
    return code;
  }

  ObjectNode status() {
    return Json.object()
        .put("apiVersion", "v1")
        .put("kind", "Status")
        .put("status", "Failure")
        .put("code", code)
        .put("reason", reason)
        .put("message", getMessage());
  }
}
