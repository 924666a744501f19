package dev.starlane.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The accepted commands that work must heed. */
@ApiValue
public record Orders(
    @JsonPropertyDescription("Approvals, whether their gates have been reached or not.")
        List<Approval> approvals,
    @JsonPropertyDescription("Aborts and rejections.") List<StopOrder> stops,
    @JsonPropertyDescription("The values behind ./custom/NAME, as JSON text.")
        Map<String, String> custom,
    @JsonPropertyDescription("Timed waits that have been ended early.") List<Skip> skips,
    @JsonPropertyDescription("Present when the release has been expedited.")
        @Nullable Expedite expedite)
    implements OrdersBuilder.With {

  public Orders {
    approvals = Absent.orEmpty(approvals);
    stops = Absent.orEmpty(stops);
    custom = Absent.orEmpty(custom);
    skips = Absent.orEmpty(skips);
  }

  /** With the fields of format 1. */
  public Orders(List<Approval> approvals, List<StopOrder> stops, Map<String, String> custom) {
    this(approvals, stops, custom, List.of(), null);
  }

  public static final Orders NONE = OrdersBuilder.builder().build();
}
