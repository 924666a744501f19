package dev.starlane.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;

/** What a Deployment remembers of a release that was rolled back or recalled. */
@ApiValue
public record Withdrawal(
    @JsonPropertyDescription("The release's number.") int release,
    @JsonPropertyDescription("Its latest attempt that a rollback has undone here; 0 for none.")
        int attempt,
    @JsonPropertyDescription("How many of its recalls have been heeded here.")
        @JsonInclude(JsonInclude.Include.NON_DEFAULT)
        int recalls,
    @JsonPropertyDescription("For a recalled release: a digest of its revision and inputs.")
        String content,
    @JsonPropertyDescription("Whether an approver has put it back here, although it was recalled.")
        @JsonInclude(JsonInclude.Include.NON_DEFAULT)
        boolean restored)
    implements WithdrawalBuilder.With {

  public Withdrawal {
    content = Absent.orEmpty(content);
  }

  public boolean recalled() {
    return recalls > 0;
  }
}
