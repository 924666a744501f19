/** Wires the operator together, on the Java Operator SDK's queues. */
@NullMarked
package dev.starlane.controller;

import org.jspecify.annotations.NullMarked;
