package dev.starlane.sdk;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.plan.Json;
import dev.starlane.plan.Limits;
import dev.starlane.plan.Plan;
import dev.starlane.plan.PlanResult;
import dev.starlane.plan.Snapshot;
import dev.starlane.plan.Source;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/**
 * The process that plans snapshots, one at a time, and the parent's half of the conversation with
 * it.
 *
 * <p>The parent sends a snapshot and keeps the pipe open. The child says that it is ready, plans,
 * and answers. When the pipe closes the parent is gone, and the child stops.
 */
public final class PlannerMain {
  private static final int READY = 'R';
  private static final int PLAN = 'P';
  private static final int ERROR = 'E';

  private PlannerMain() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    BlockingQueue<byte[]> snapshots = new LinkedBlockingQueue<>();
    Thread reader = new Thread(() -> readUntilEnd(snapshots), "parent-reader");
    reader.setDaemon(true);
    reader.start();
    loadClasses();
    DataOutputStream out = new DataOutputStream(System.out);
    while (true) {
      answer(Snapshot.fromBytes(snapshots.take()), out);
    }
  }

  private static void answer(Snapshot snapshot, DataOutputStream out) throws IOException {
    out.write(READY);
    out.flush();

    PlanResult planResult = Planner.plan(snapshot);
    Plan plan = planResult.plan();
    out.write(plan == null ? ERROR : PLAN);
    writeFrame(
        out,
        plan == null ? Objects.requireNonNull(planResult.error()).getBytes(UTF_8) : plan.toBytes());
  }

  /** Hands the child its snapshot, and returns once the child has started on it. */
  public static void send(Snapshot snapshot, OutputStream toChild, InputStream fromChild)
      throws IOException {
    writeFrame(new DataOutputStream(toChild), snapshot.toBytes());
    if (fromChild.read() != READY) {
      throw new IOException("it ended before it was ready");
    }
  }

  /** Waits for the child's answer, reading no more than a stored plan can hold. */
  public static PlanResult receive(InputStream fromChild) throws IOException {
    DataInputStream in = new DataInputStream(fromChild);
    int kind = in.readUnsignedByte();
    int size = in.readInt();
    if ((kind != PLAN && kind != ERROR) || size < 0 || size > Limits.STORED_BYTES) {
      throw new IOException("its answer is not a plan");
    }
    byte[] body = new byte[size];
    in.readFully(body);
    return kind == PLAN
        ? PlanResult.of(Plan.fromBytes(body))
        : PlanResult.failed(new String(body, UTF_8));
  }

  private static void writeFrame(DataOutputStream out, byte[] body) throws IOException {
    out.writeInt(body.length);
    out.write(body);
    out.flush();
  }

  /** On a busy machine loading the evaluator takes seconds, which are not the package's fault. */
  private static void loadClasses() {
    byte[] text = "def f():\n  pass\ncall(f, \"f\")\n".getBytes(UTF_8);
    Source source =
        new Source(Source.DEFAULT_ENTRY, new TreeMap<>(Map.of(Source.DEFAULT_ENTRY, text)));
    Planner.plan(new Snapshot("", 1, "", source, Json.EMPTY_OBJECT, List.of()));
  }

  private static void readUntilEnd(BlockingQueue<byte[]> snapshots) {
    DataInputStream in = new DataInputStream(System.in);
    try {
      while (true) {
        snapshots.add(in.readNBytes(in.readInt()));
      }
    } catch (IOException e) {
      System.err.println("the parent has gone: " + e);
    } finally {
      Runtime.getRuntime().halt(1);
    }
  }
}
