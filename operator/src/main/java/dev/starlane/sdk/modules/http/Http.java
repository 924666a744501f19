package dev.starlane.sdk.modules.http;

import dev.starlane.process.StepTimeoutException;
import java.io.IOException;
import java.io.InterruptedIOException;

/** The effect of the {@code http} module. */
interface Http {
  /**
   * Any status is a reply; an {@link IOException} means that there was none. It is an {@link
   * InterruptedIOException} when the step was told to stop.
   */
  HttpReply send(HttpCall call) throws IOException, StepTimeoutException;
}
