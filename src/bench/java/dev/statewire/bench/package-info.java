/** The benchmarks' server side. The profile {@code bench} builds it into a copy of the application. */
@NullMarked
package dev.statewire.bench;

import org.jspecify.annotations.NullMarked;
