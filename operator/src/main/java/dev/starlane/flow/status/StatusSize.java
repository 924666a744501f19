package dev.starlane.flow.status;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import java.time.Instant;

/** How much of etcd's 1.5 MiB a part of a status takes. */
public final class StatusSize {
  /**
   * What the one long list of a status may take. The rest is for the spec, gates, commands and
   * conditions.
   */
  public static final int LIST_BYTES = 900 * 1024;

  private static final ObjectMapper MAPPER =
      new ObjectMapper()
          .registerModule(
              new SimpleModule().addSerializer(Instant.class, ToStringSerializer.instance));

  private StatusSize() {}

  public static int of(Object value) {
    try {
      return MAPPER.writeValueAsBytes(value).length;
    } catch (JsonProcessingException e) {
      throw new IllegalStateException(e);
    }
  }
}
