package dev.starlane.controller.pass;

import dev.starlane.controller.planning.Plannings;
import dev.starlane.controller.queue.Triggers;
import dev.starlane.controller.store.Contents;
import dev.starlane.controller.store.Store;
import dev.starlane.job.build.StepJobs;

/** What the passes of one operator share. */
record Services(
    Store store, Triggers triggers, Contents contents, Plannings plannings, StepJobs jobs) {}
