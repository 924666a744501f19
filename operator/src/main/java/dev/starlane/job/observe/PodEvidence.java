package dev.starlane.job.observe;

import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/** What no cache holds about a step. Each call may cost a request, so few sightings make one. */
public interface PodEvidence {
  /**
   * The log of the pod's {@link PodLayout#CONTAINER}; its last {@link LogFrames#TAIL_LINES} lines
   * are enough. Asked for when the outcome is long, or the runner ended without one.
   */
  InputStream log(Pod pod) throws IOException;

  /**
   * The Warning events of a Job that has no pod, or of a pod whose volumes and network are not yet
   * ready. Every step passes through both states, so the answer may be empty for a young object.
   */
  List<Event> warnings(HasMetadata subject);

  /**
   * The Job's pods as the API server has them now. Asked for before a pod is declared lost, since a
   * cache of pods can be behind a cache of Jobs.
   */
  List<Pod> livePods(Job job);
}
