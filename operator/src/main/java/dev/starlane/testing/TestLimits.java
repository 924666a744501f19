package dev.starlane.testing;

import java.time.Duration;

/**
 * What ends a test that would not end by itself.
 *
 * @param time real time, for each test
 * @param steps for each work item of each release
 */
public record TestLimits(Duration time, int steps) {}
